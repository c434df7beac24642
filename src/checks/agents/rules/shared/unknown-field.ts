import { normalizeKey, quote } from '../../data.ts';
import { editField, unknownFields } from '../../fields.ts';
import { type AgentRule, defineRule, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

export const unknownField = FRONTMATTER_LINTERS.map(({ linter, sample, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/unknown-field`,
    ...WARNING,
    fixable: true,
    summary: 'A frontmatter field is misspelt, or belongs to another kind of file',
    explanation: 'Names the field that was probably meant. The fix only mends letter case and separators.',
    samples: {
      failing: [{ head: sample({ Model: 'opus' }), line: fieldLine, fix: 'model: opus' }],
      passing: [{ head: sample({ model: 'opus' }) }],
    },
    *find({ file }) {
      for (const { key, meant } of unknownFields(file)) {
        if (!meant) continue;
        yield {
          line: file.fieldRange(key).line,
          identity: key,
          description: `${quote(key)} is not a field of this kind of file, so it has no effect.`,
          suggestion: `Did you mean \`${meant}\`?`,
          fix:
            normalizeKey(key) === normalizeKey(meant)
              ? editField(file, key, (source) => source.replace(key, meant))
              : undefined,
        };
      }
    },
  }),
);
