import { MAX_DEPTH } from '../../data.ts';
import type { Kind } from '../../discover.ts';
import type { AgentFile } from '../../file.ts';
import type { Linter } from '../../linters.ts';
import {
  ADVICE,
  type Definition,
  ERROR,
  type FileRule,
  fileRule,
  jsonRule,
  type Problem,
  WARNING,
} from '../../rule.ts';
import { ALL_MARKDOWN, share, WITH_FRONTMATTER } from './share.ts';

const JSON_LINTERS: [Linter, Kind[], path: string][] = [
  ['hooks', ['hooks', 'settings'], '.claude/settings.json'],
  ['plugin', ['manifest', 'marketplace', 'servers', 'tools'], '.claude-plugin/plugin.json'],
];

type Metadata = Omit<Definition, 'failing' | 'passing'>;

function forJson(
  metadata: Metadata,
  failing: string,
  make: (kinds: Kind[], definition: Definition) => FileRule,
): FileRule[] {
  return JSON_LINTERS.map(([linter, kinds, path]) =>
    make(kinds, {
      ...metadata,
      id: `${linter}/${metadata.id}`,
      failing: { [path]: failing },
      passing: { [path]: '{ "name": "news" }\n' },
    }),
  );
}

/** Reported by the run itself, as such a file reaches no rule. */
const unreadable: Metadata = {
  id: 'unreadable-file',
  ...ERROR,
  summary: 'A file is past a limit, or cannot be read',
  explanation: `Over 1 MB, frontmatter over 32 KB, nesting over ${MAX_DEPTH} levels, a YAML alias bomb, binary content or a broken symlink. It is the file's only finding.`,
};

const encoding: Metadata = {
  id: 'encoding',
  ...WARNING,
  fixable: true,
  summary: 'A file starts with a byte-order mark, or is not UTF-8',
  explanation: 'Some clients miss the frontmatter or JSON behind a mark, which the fix removes. None reads UTF-16.',
};

function* findEncoding(file: AgentFile): Iterable<Problem> {
  if (file.kind === 'prompt') return;
  if (file.encoding !== 'utf-8' && file.encoding !== 'latin1') {
    yield {
      line: 1,
      severity: 'high',
      identity: 'wide',
      description: `The file is saved as ${file.encoding.toUpperCase()}. Clients read it as UTF-8, so it does not load.`,
      suggestion: 'Save it as UTF-8 with no byte-order mark.',
    };
  } else if (file.hasBom && (file.format === 'json' || file.frontmatter)) {
    yield {
      line: 1,
      identity: 'mark',
      description:
        'The file starts with a byte-order mark. Some clients then fail to parse it, and skip it without a word.',
      suggestion: 'Save it as UTF-8 with no byte-order mark.',
      fix: { line: 1, endLine: 1, lines: file.text.split('\n', 1), dropBom: true },
    };
  }
}

const invisible: Metadata = {
  id: 'invisible-unicode',
  ...ERROR,
  summary: 'Characters that a model reads and a person cannot see',
  explanation:
    'Tag characters, direction overrides and runs of invisible characters can hide instructions. A lone zero-width character is a warning inside a word, and advice elsewhere. Emoji, flags and scripts that need such characters are left alone.',
};

const SUSPECT = /[\u200b-\u200d\u202a-\u202e\u2060-\u2069\ufeff\udb40]|[\ufe00-\ufe0f]{3}/;
const INVISIBLE_RUN =
  /[\ufe00-\ufe0f\u{e0100}-\u{e01ef}\u200b-\u200d\u202a-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]+/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff]/;

function* findInvisible({ text, kind }: AgentFile): Iterable<Problem> {
  if (!SUSPECT.test(text)) return;
  for (const [at, line] of text.split('\n').entries()) {
    const isRightToLeft = RIGHT_TO_LEFT.test(line);
    const runs = [...line.matchAll(INVISIBLE_RUN)].flatMap(({ 0: run, index }) => {
      const level = levelOf(
        run,
        line.slice(Math.max(0, index - 2), index),
        line[index + run.length] ?? '',
        isRightToLeft,
      );
      return level && (kind !== 'doc' || level === ERROR) ? { run, level } : [];
    });
    const worst = runs.find(({ level }) => level === ERROR) ?? runs.find(({ level }) => level === WARNING) ?? runs[0];
    if (!worst) continue;
    const point = `U+${worst.run.codePointAt(0)?.toString(16).toUpperCase()}`;
    const effect =
      worst.level === ERROR
        ? 'A model may read text here that no reviewer sees.'
        : 'It defeats search and exact matches.';
    yield {
      line: at + 1,
      ...worst.level,
      description: `This line holds the invisible character ${point}${[...worst.run].length > 1 ? ' and more after it' : ''}. ${effect}`,
      suggestion: 'Look at the line in an editor that shows such characters, and remove them.',
    };
  }
}

function levelOf(
  run: string,
  before: string,
  after: string,
  isRightToLeft: boolean,
): Pick<Problem, 'severity' | 'confidence'> | undefined {
  const { length } = [...run];
  const isFlag = before === '\u{1f3f4}' && length <= 7 && run.endsWith('\u{e007f}');
  if (isFlag || (isRightToLeft && length <= 3 && !run.includes('\udb40'))) return undefined;
  if (length >= 8 || /[\u{e0000}-\u{e007f}\u202d\u202e]/u.test(run)) return ERROR;
  // Joiners and selectors shape emoji and many scripts.
  if (/^[\ufe00-\ufe0f\u{e0100}-\u{e01ef}]{1,2}$/u.test(run) || (/[^\0-\x7f]/.test(before + after) && length <= 3))
    return undefined;
  return /\w$/.test(before) && /\w/.test(after) ? WARNING : ADVICE;
}

const invalidJson: Metadata = {
  id: 'invalid-json',
  ...ERROR,
  summary: 'A file is not valid JSON',
  explanation: 'The client drops the whole file. Comments and trailing commas are not JSON.',
};

const HIDDEN = '\u{e0068}\u{e0069}';

export const byteRules: FileRule[] = [
  ...share(
    ALL_MARKDOWN,
    { ...unreadable, failing: { body: `${'>'.repeat(70)} deep` }, passing: { body: '> > quoted' } },
    () => [],
  ),
  ...forJson(unreadable, '['.repeat(70), (kinds, definition) => fileRule(kinds, definition, () => [])),
  ...share(WITH_FRONTMATTER, { ...encoding, failing: { edit: (text) => `\ufeff${text}` }, passing: {} }, findEncoding),
  ...forJson(encoding, '\ufeff{}\n', (kinds, definition) => fileRule(kinds, definition, findEncoding)),
  ...share(
    ALL_MARKDOWN,
    { ...invisible, failing: { body: `Be brief.${HIDDEN}` }, passing: { body: 'For 👩‍💻 and ❤️.' } },
    findInvisible,
  ),
  ...forJson(invisible, `{ "name": "news${HIDDEN}" }\n`, (kinds, definition) =>
    fileRule(kinds, definition, findInvisible),
  ),
  ...forJson(invalidJson, '{ "name": "news", }\n', (kinds, definition) =>
    jsonRule(kinds, definition, function* ({ json: { error }, kind, text }) {
      if (!error || (kind === 'settings' && text.trim() === '')) return;
      yield {
        line: error.line,
        identity: error.message,
        description: `This is not valid JSON (${error.message}), so nothing in the file takes effect.`,
        suggestion: 'Mend the syntax. JSON allows no comment and no comma after a last entry.',
      };
    }),
  ),
];
