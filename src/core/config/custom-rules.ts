import * as z from 'zod';
import { SEVERITIES } from '../finding.ts';
import { choice, globs } from './values.ts';

// ast-grep's own words, so that a rule can be pasted from its playground.
const AST_GREP_SEVERITIES = new Map([
  ['error', 'high'],
  ['warning', 'medium'],
  ['info', 'low'],
  ['hint', 'low'],
]);

const matcher = z
  .record(z.string(), z.unknown())
  .refine((rule) => Object.keys(rule).length > 0, 'expected a `pattern`, a `kind` or another ast-grep matcher');

const customRule = z.strictObject({
  id: z
    .string()
    .regex(
      /^(?:custom\/)?[a-z\d][a-z\d_-]{0,60}$/,
      'expected a name in lower case, such as `no-console` or `custom/no-console`',
    )
    .overwrite((id) => (id.startsWith('custom/') ? id : `custom/${id}`))
    .describe('Findings have the rule id `custom/<name>`.'),
  language: choice(['javascript', 'typescript', 'tsx', 'python', 'go']).describe('`javascript` covers TypeScript too.'),
  rule: matcher.describe('An ast-grep rule object.'),
  constraints: z.record(z.string(), matcher).optional().describe('Further tests of what the rule captures.'),
  utils: z.record(z.string(), matcher).optional().describe('Named rules for `matches`.'),
  message: z.string().min(1).max(1000).describe('What is wrong. `$NAME` stands for a capture.'),
  suggestion: z.string().min(1).max(1000).default("Change it to meet this repository's rule.").describe('What to do.'),
  fix: z.string().max(1000).optional().describe('Code to put in place of the match.'),
  severity: z
    .preprocess((value) => AST_GREP_SEVERITIES.get(String(value).toLowerCase()) ?? value, choice(SEVERITIES))
    .default('medium'),
  files: globs.default(['**']).describe('Where it applies, written as in `.gitignore`.'),
  ignores: globs.default([]).describe('Where it does not.'),
});

export type CustomRule = z.output<typeof customRule>;

export const customRulesSchema = z
  .array(customRule)
  .max(100)
  .superRefine((rules, context) => {
    for (const [index, { id, language }] of rules.entries()) {
      if (rules.findIndex((other) => other.id === id && other.language === language) === index) continue;
      context.addIssue({
        code: 'custom',
        path: [index, 'id'],
        message: `\`${id}\` is already defined for ${language}`,
      });
    }
  })
  .default([])
  .describe("The repository's own ast-grep rules.");
