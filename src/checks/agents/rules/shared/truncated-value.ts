import { editField, singleQuoted } from '../../fields.ts';
import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const WITH_HASH = 'Use when posting to #general or any other channel.';

export const truncatedValue = FRONTMATTER_LINTERS.map(({ linter, sample, descriptionLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/truncated-value`,
    ...WARNING,
    fixable: true,
    summary: 'A `#` cuts a value short',
    explanation:
      'After a space, `#` starts a YAML comment. A real comment, with a space after the mark, is left alone.',
    samples: {
      failing: [
        { head: sample({ description: WITH_HASH }), line: descriptionLine, fix: `description: '${WITH_HASH}'` },
      ],
      passing: [{ head: sample({ description: 'Use when writing C# code. # Keep this short.' }) }],
    },
    *find({ file }) {
      for (const key of ['description', 'when_to_use', 'argument-hint']) {
        if (!(key in file.fields) || file.kind === 'prompt') continue;
        const { line, endLine } = file.fieldRange(key);
        // Inside quotes or a block, a `#` is text.
        if (/^[^:]*:\s+["'|>]/.test(file.lines.slice(line - 1, endLine).join('\n'))) continue;
        const last = file.lines[endLine - 1] ?? '';
        const value = file.fields[key] ?? '';
        // A comment has a space after its mark. `#12` and `#general` are part of the sentence.
        const cut = last.search(/[ \t]#/);
        const lost = last.slice(cut + 1).trimEnd();
        if (typeof value !== 'string' || cut === -1 || !/^#[^\s#]/.test(lost)) continue;
        if (value.includes(lost.split(/\s/, 1)[0] ?? '')) continue;
        yield {
          line: endLine,
          identity: key,
          description: `YAML takes ${quote(lost)} for a comment, so \`${key}\` ends before it.`,
          suggestion: 'Put the value in quotes.',
          fix: editField(file, key, (source) =>
            source.replace(/(:\s+)(\S[\s\S]*)$/, (_, gap, text) => gap + singleQuoted(text.trimEnd())),
          ),
        };
      }
    },
  }),
);
