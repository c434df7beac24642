import * as z from 'zod';
import { SEVERITIES } from '../finding.ts';
import { consultSchema } from './consult.ts';
import { customRulesSchema } from './custom-rules.ts';
import { instructionsSchema, passesSchema } from './passes.ts';
import { suppressSchema } from './suppress.ts';
import { claimsSchema, tasksSchema } from './tasks.ts';
import { triageSchema } from './triage.ts';
import { choice, globs, toggle } from './values.ts';

/** `.github/proofmark.yml`, without the keys that checks add. A repository writes it, so it can never name a host, a key or a command. */
export const baseConfigSchema = z.strictObject({
  checks: z
    .record(z.string(), toggle)
    .default({})
    .describe('Checks to switch on or off, by id. All are on by default.'),
  'fail-on': choice(SEVERITIES).default('high').describe('An open finding of this severity or worse fails the review.'),
  ignore: globs.default([]).describe('Paths that no check reads, written as in `.gitignore`.'),
  rules: z
    .record(z.string(), choice([...SEVERITIES, 'off']))
    .default({})
    .describe('A severity, or `off`, by rule id.'),
  'custom-rules': customRulesSchema,
  suppress: suppressSchema,
  depth: choice(['quick', 'thorough'])
    .default('thorough')
    .describe('How a model reads a change: `thorough` has a conversation for each pass, and `quick` one for all.'),
  passes: passesSchema,
  instructions: instructionsSchema,
  consult: consultSchema,
  drafts: toggle.default(false).describe('Review draft pull requests without being asked.'),
  'max-comments': z.int().min(0).max(20).default(20).describe('The most inline comments that one review posts.'),
  triage: triageSchema,
  tasks: tasksSchema,
  claims: claimsSchema,
});

export type Config = z.output<typeof baseConfigSchema>;
