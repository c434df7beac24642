import { editField, singleQuoted } from '../../fields.ts';
import { knownFields } from '../../names.ts';
import { type AgentRule, defineRule, describeType, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const BRACKETED_VALUE = /^([^:]+: +)([[{][^#\n]*[\]}])(\s+#.*|\s*)$/;

export const hintNotText = FRONTMATTER_LINTERS.map(({ linter, sample, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/hint-not-text`,
    ...WARNING,
    fixable: true,
    summary: 'An `argument-hint` parses as a list',
    explanation: 'Brackets open a YAML list, and some clients drop a file whose hint is one. The fix adds quotes.',
    samples: {
      failing: [{ head: sample({ 'argument-hint': '[version]' }), line: fieldLine, fix: "argument-hint: '[version]'" }],
      passing: [{ head: sample({ 'argument-hint': '"[version]"' }) }],
    },
    *find({ file }) {
      const hint = file.fields['argument-hint'];
      if (typeof hint !== 'object' || hint === null || !knownFields(file)) return;
      yield {
        ...file.fieldRange('argument-hint'),
        description: `YAML reads this \`argument-hint\` as ${describeType(hint)}, not as text. Some clients, such as Copilot CLI, then drop the file.`,
        suggestion: 'Put the hint in quotes.',
        fix: editField(file, 'argument-hint', (source) =>
          source.replace(BRACKETED_VALUE, (_, key, text, rest) => key + singleQuoted(text) + rest),
        ),
      };
    },
  }),
);
