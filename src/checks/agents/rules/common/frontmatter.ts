import { didYouMean, nearestName } from '../../../../core/words.ts';
import { describeType, flagOf, isMapping, quote, quoteAll, textOf } from '../../data.ts';
import { editField, type MarkdownFile, placeOfField, singleQuoted } from '../../file.ts';
import {
  BORROWED_FIELDS,
  CLAUDE_AGENT_FIELDS,
  COPILOT_FIELDS,
  DESCRIPTIVE_FIELDS,
  type Fields,
  type FieldType,
  MODELS,
  SKILL_FIELDS,
} from '../../names.ts';
import { ADVICE, type FileRule, HINT, LIKELY, type Problem, WARNING } from '../../rule.ts';
import { share, WITH_FRONTMATTER } from './share.ts';

/** Undefined where we do not know the client's fields. */
function knownFields({ kind, client }: MarkdownFile): Fields | undefined {
  if (kind === 'skill') return SKILL_FIELDS;
  if (client === 'copilot') return COPILOT_FIELDS;
  if (client !== 'claude') return undefined;
  return kind === 'agent' ? CLAUDE_AGENT_FIELDS : SKILL_FIELDS;
}

export const spelling = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');

/** Whether a field is set, perhaps under a spelling that another rule reports. */
export function hasFieldLike({ fields }: MarkdownFile, key: string): boolean {
  return Object.keys(fields).some((written) => spelling(written) === spelling(key));
}

/** Two edits turn one short word into another, so a short name must be nearer than that. */
export function misspellingOf(name: string, known: readonly string[]): string | undefined {
  const nearest = known.find((other) => spelling(other) === spelling(name)) ?? nearestName(name, known);
  if (!nearest) return undefined;
  const [written, meant] = [spelling(name), spelling(nearest)];
  const strays = (a: string, b: string): number => [...a].filter((letter) => !b.includes(letter)).length;
  const allowed = written.length < 8 ? 1 : 2;
  const isNear = written[0] === meant[0] && Math.abs(written.length - meant.length) <= allowed;
  return isNear && strays(written, meant) + strays(meant, written) <= allowed + Number(written.length > 4)
    ? nearest
    : undefined;
}

function* findHintList(file: MarkdownFile): Iterable<Problem> {
  const hint = file.fields['argument-hint'];
  if (typeof hint !== 'object' || hint === null || !knownFields(file)) return;
  yield {
    ...placeOfField(file, 'argument-hint'),
    description: `YAML reads this \`argument-hint\` as ${describeType(hint)}, not as text. Some clients, such as Copilot CLI, then drop the file.`,
    suggestion: 'Put the hint in quotes.',
    fix: editField(file, 'argument-hint', (source) =>
      source.replace(
        /^([^:]+: +)([[{][^#\n]*[\]}])(\s+#.*|\s*)$/,
        (_, key, text, rest) => key + singleQuoted(text) + rest,
      ),
    ),
  };
}

/** The fields that the client does not know, each with the one that it may stand for. */
function strayFields(file: MarkdownFile): { key: string; meant?: string }[] {
  const known = knownFields(file);
  if (!known) return [];
  return Object.keys(file.fields)
    .filter((key) => !Object.hasOwn(known, key))
    .map((key) => {
      const borrowed = BORROWED_FIELDS.get(key);
      const meant = borrowed && borrowed in known ? borrowed : misspellingOf(key, Object.keys(known));
      return { key, meant: meant && !(meant in file.fields) && !DESCRIPTIVE_FIELDS.has(key) ? meant : undefined };
    });
}

function* findUnknownFields(file: MarkdownFile): Iterable<Problem> {
  for (const { key, meant } of strayFields(file)) {
    if (!meant) continue;
    yield {
      line: placeOfField(file, key).line,
      identity: key,
      description: `${quote(key)} is not a field of this kind of file, so it has no effect.`,
      suggestion: `Did you mean \`${meant}\`?`,
      fix: spelling(key) === spelling(meant) ? editField(file, key, (source) => source.replace(key, meant)) : undefined,
    };
  }
}

/** Apart from misspelt fields, so that learning to accept these hides none of those. */
function* findCustomFields(file: MarkdownFile): Iterable<Problem> {
  const custom = strayFields(file).flatMap(({ key, meant }) => (meant ? [] : key));
  // Only the specification for skills forbids a field of one's own.
  const isSkill = file.kind === 'skill';
  const descriptive = isSkill ? custom.filter((key) => DESCRIPTIVE_FIELDS.has(key)) : [];
  const others = custom.filter((key) => !DESCRIPTIVE_FIELDS.has(key)).map((key) => [key]);
  for (const keys of [descriptive, ...others]) {
    if (!keys[0]) continue;
    yield {
      line: placeOfField(file, keys[0]).line,
      ...(keys === descriptive ? ADVICE : isSkill ? LIKELY : HINT),
      identity: keys.join(),
      description: `No client that we know reads ${quoteAll(keys)} here${isSkill ? ', and strict validators and uploads reject the skill' : ''}.`,
      suggestion: isSkill ? 'Move it under `metadata`.' : 'Remove it, unless a tool of your own reads it.',
    };
  }
}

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

function* findInvalidValues(file: MarkdownFile): Iterable<Problem> {
  for (const [key, type] of Object.entries(knownFields(file) ?? {})) {
    const value = file.fields[key];
    if (value === undefined || value === null) continue;
    if (type === 'flag' && typeof value !== 'boolean' && fits(value, type)) {
      yield {
        ...placeOfField(file, key),
        ...ADVICE,
        description: `\`${key}\` is ${describeType(value)}, not a boolean. Claude Code accepts that; other clients may not.`,
        suggestion: `Write \`${flagOf(value)}\`, with no quotes.`,
        fix: editField(file, key, (source) => source.replace(/(: +)["']?\w+["']?/, `$1${flagOf(value)}`)),
      };
    }
    if (fits(value, type) || type === 'any') continue;
    const isChoice = typeof type !== 'string';
    yield {
      ...placeOfField(file, key),
      ...(key === 'color' ? ADVICE : {}),
      description: isChoice
        ? `${quote(value)} is not a known value of \`${key}\`, so the setting may have no effect.`
        : `\`${key}\` must be ${EXPECTED[type]}, but is ${typeof value === 'object' ? describeType(value) : quote(value)}.`,
      suggestion: isChoice
        ? didYouMean(quote(value).slice(1, -1), type).trim()
        : `Write ${EXPECTED[type]}${type === 'text' ? ', in quotes if it holds brackets or a colon' : ''}.`,
    };
  }
}

function* findUnknownModel(file: MarkdownFile): Iterable<Problem> {
  const { model } = file.fields;
  if (typeof model !== 'string' || (file.client !== 'claude' && file.client !== 'portable')) return;
  const alias = model.replace(/\[1m\]$/i, '').toLowerCase();
  if (MODELS.includes(alias) || /claude-|anthropic|^arn:|[${]/.test(alias)) return;
  const meant = misspellingOf(alias, MODELS);
  if (!meant && file.client !== 'claude') return;
  yield {
    ...placeOfField(file, 'model'),
    ...(meant ? WARNING : LIKELY),
    description: `${quote(model)} is no model alias or id that Claude Code knows, so requests fail unless a gateway defines it.`,
    suggestion: didYouMean(alias, MODELS).trim(),
  };
}

export const frontmatterRules: FileRule[] = [
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'unknown-field',
      ...WARNING,
      fixable: true,
      summary: 'A frontmatter field is misspelt, or belongs to another kind of file',
      explanation: 'Names the field that was probably meant. The fix only mends letter case and separators.',
      failing: { fields: { Model: 'opus' } },
      passing: { fields: { model: 'opus' } },
    },
    findUnknownFields,
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'custom-field',
      ...LIKELY,
      summary: 'A frontmatter field that no client reads',
      explanation:
        'A warning in a skill, and advice elsewhere or for a descriptive field such as `version`. One that three files share is learned as a convention.',
      failing: { fields: { audience: 'editors' } },
      passing: { fields: { model: 'opus' } },
    },
    findCustomFields,
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'invalid-value',
      ...WARNING,
      fixable: true,
      summary: 'A field has the wrong type, or an unknown value',
      explanation:
        'Covers a flag that is no boolean. `yes`, `on` and a quoted `"true"` are advice, which the fix follows.',
      failing: { fields: { background: 'sometimes' } },
      passing: { fields: { background: 'true' } },
    },
    findInvalidValues,
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'unknown-model',
      ...WARNING,
      summary: 'A model name that Claude Code does not know',
      explanation: "Aliases and full ids pass. Other clients' model names are not checked.",
      failing: { fields: { model: 'sonet' } },
      passing: { fields: { model: 'claude-sonnet-4-5' } },
    },
    findUnknownModel,
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'hint-not-text',
      ...WARNING,
      fixable: true,
      summary: 'An `argument-hint` parses as a list',
      explanation: 'Brackets open a YAML list, and some clients drop a file whose hint is one. The fix adds quotes.',
      failing: { fields: { 'argument-hint': '[version]' } },
      passing: { fields: { 'argument-hint': '"[version]"' } },
    },
    findHintList,
  ),
];
