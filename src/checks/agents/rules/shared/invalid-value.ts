import { describeType, flagOf, isMapping, quote, textOf } from '../../data.ts';
import { editField } from '../../fields.ts';
import { type FieldType, knownFields } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, didYouMean, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const EXPECTED = {
  text: 'text',
  flag: '`true` or `false`',
  number: 'a number',
  names: 'a list of names',
  mapping: 'a mapping',
};

function fits(value: unknown, type: FieldType): boolean {
  if (typeof type !== 'string')
    return type.includes(textOf(value)) || (type.includes('xhigh') && typeof value === 'number');
  if (type === 'flag') return flagOf(value) !== undefined;
  if (type === 'number') return typeof value !== 'object' && Number(value) > 0;
  if (type === 'names') return typeof value === 'string' || Array.isArray(value);
  if (type === 'mapping') return isMapping(value);
  return type === 'any' || typeof value !== 'object';
}

export const invalidValue = FRONTMATTER_LINTERS.map(({ linter, sample, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/invalid-value`,
    ...WARNING,
    fixable: true,
    summary: 'A field has the wrong type, or an unknown value',
    explanation:
      'Covers a flag that is no boolean. `yes`, `on` and a quoted `"true"` are advice, which the fix follows.',
    samples: {
      failing: [{ head: sample({ background: 'sometimes' }), line: fieldLine }],
      passing: [{ head: sample({ background: 'true' }) }],
    },
    *find({ file }) {
      for (const [key, type] of Object.entries(knownFields(file) ?? {})) {
        const value = file.fields[key];
        if (value === undefined || value === null) continue;
        if (type === 'flag' && typeof value !== 'boolean' && fits(value, type)) {
          yield {
            ...file.fieldRange(key),
            ...ADVICE,
            description: `\`${key}\` is ${describeType(value)}, not a boolean. Claude Code accepts that; other clients may not.`,
            suggestion: `Write \`${flagOf(value)}\`, with no quotes.`,
            fix: editField(file, key, (source) => source.replace(/(: +)["']?\w+["']?/, `$1${flagOf(value)}`)),
          };
        }
        if (fits(value, type) || type === 'any') continue;
        const isChoice = typeof type !== 'string';
        yield {
          ...file.fieldRange(key),
          ...(key === 'color' ? ADVICE : {}),
          description: isChoice
            ? `${quote(value)} is not a known value of \`${key}\`, so the setting may have no effect.`
            : `\`${key}\` must be ${EXPECTED[type]}, but is ${typeof value === 'object' ? describeType(value) : quote(value)}.`,
          suggestion: isChoice
            ? didYouMean(quote(value).slice(1, -1), type).trim()
            : `Write ${EXPECTED[type]}${type === 'text' ? ', in quotes if it holds brackets or a colon' : ''}.`,
        };
      }
    },
  }),
);
