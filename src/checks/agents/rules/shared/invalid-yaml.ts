import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const WITH_COLON = 'Use when: a digest is due.';

export const invalidYaml = FRONTMATTER_LINTERS.map(({ linter, sample, descriptionLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/invalid-yaml`,
    ...ERROR,
    fixable: true,
    summary: 'The frontmatter is not valid YAML',
    explanation:
      'A warning where lenient clients recover, as from a colon in an unquoted value. The fix adds quotes and changes no word.',
    samples: {
      failing: [
        { head: sample({ description: WITH_COLON }), line: descriptionLine, fix: `description: '${WITH_COLON}'` },
      ],
      passing: [{ head: sample({ description: `"${WITH_COLON}"` }) }],
    },
    *find({ file: { frontmatter, kind, client } }) {
      if (kind === 'prompt') return;
      for (const { line, endLine, message, repair, isDuplicate } of frontmatter?.errors ?? []) {
        const isTolerated = repair !== undefined || isDuplicate || client === 'other';
        const effect = isTolerated
          ? 'Strict clients skip the file without a word.'
          : 'None of its fields takes effect.';
        yield {
          line,
          endLine,
          severity: isTolerated ? 'medium' : 'high',
          identity: message,
          description: `The frontmatter is not valid YAML: ${message}. ${effect}`,
          suggestion: repair
            ? 'Put the value in quotes.'
            : 'Mend the YAML. Text over several lines belongs in an indented `|` block.',
          fix: repair?.fix,
        };
      }
    },
  }),
);
