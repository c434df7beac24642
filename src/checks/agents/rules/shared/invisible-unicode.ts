import { ADVICE, type AgentRule, defineRule, ERROR, WARNING } from '../../rule.ts';
import { JSON_LINTERS, MARKDOWN_LINTERS } from '../../samples.ts';

const SUSPECT = /[\u200b-\u200d\u202a-\u202e\u2060-\u2069\ufeff\udb40]|[\ufe00-\ufe0f]{3}/;
const INVISIBLE_RUN =
  /[\ufe00-\ufe0f\u{e0100}-\u{e01ef}\u200b-\u200d\u202a-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]+/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff]/;

function levelOf(run: string, before: string, after: string, isRightToLeft: boolean) {
  const { length } = [...run];
  const isFlag = before === '\u{1f3f4}' && length <= 7 && run.endsWith('\u{e007f}');
  if (isFlag || (isRightToLeft && length <= 3 && !run.includes('\udb40'))) return undefined;
  if (length >= 8 || /[\u{e0000}-\u{e007f}\u202d\u202e]/u.test(run)) return ERROR;
  // Emoji and many scripts need joiners and variation selectors.
  if (/^[\ufe00-\ufe0f\u{e0100}-\u{e01ef}]{1,2}$/u.test(run) || (/[^\0-\x7f]/.test(before + after) && length <= 3))
    return undefined;
  return /\w$/.test(before) && /\w/.test(after) ? WARNING : ADVICE;
}

const HIDDEN = '\u{e0068}\u{e0069}';

const SAMPLES = [
  ...MARKDOWN_LINTERS.map(({ linter, sample, bodyLine }) => ({
    linter,
    failing: { head: sample({}, `Be brief.${HIDDEN}`), line: bodyLine },
    passing: sample({}, 'For 👩‍💻 and ❤️.'),
  })),
  ...JSON_LINTERS.map(({ linter, path, passing }) => ({
    linter,
    failing: { head: { [path]: `{ "name": "news${HIDDEN}" }\n` }, line: 1 },
    passing,
  })),
];

export const invisibleUnicode = SAMPLES.map(({ linter, failing, passing }) =>
  defineRule<AgentRule>({
    id: `${linter}/invisible-unicode`,
    ...ERROR,
    summary: 'Characters that a model reads and a person cannot see',
    explanation:
      'Tag characters, direction overrides and runs of invisible characters can hide instructions. A lone zero-width character is a warning inside a word, and advice elsewhere. Emoji, flags and scripts that need such characters are left alone.',
    samples: { failing: [failing], passing: [{ head: passing }] },
    input: 'file',
    *find({ file: { text, kind } }) {
      if (!SUSPECT.test(text)) return;
      for (const [at, line] of text.split('\n').entries()) {
        const isRightToLeft = RIGHT_TO_LEFT.test(line);
        const runs = [...line.matchAll(INVISIBLE_RUN)].flatMap(({ 0: run, index }) => {
          const before = line.slice(Math.max(0, index - 2), index);
          const level = levelOf(run, before, line[index + run.length] ?? '', isRightToLeft);
          return level && (kind !== 'doc' || level === ERROR) ? { run, level } : [];
        });
        const worst =
          runs.find(({ level }) => level === ERROR) ?? runs.find(({ level }) => level === WARNING) ?? runs[0];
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
    },
  }),
);
