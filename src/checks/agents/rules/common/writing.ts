import { plural } from '../../../../core/words.ts';
import { quoteAll } from '../../data.ts';
import { lineInBlock, type MarkdownFile } from '../../file.ts';
import { longestPlainFence } from '../../parse/markdown.ts';
import { ADVICE, type FileRule, HINT, type Problem, TASTE } from '../../rule.ts';
import { ALL_MARKDOWN, share, WITH_FRONTMATTER } from './share.ts';

export interface Phrase {
  line: number;
  text: string;
  /** Whether it stands in quotes or code, as in a text about such wording. */
  isQuoted: boolean;
}

/** Where the prose, outside code blocks, matches the global `pattern`. */
export function phrasesIn({ markdown, body }: MarkdownFile, pattern: RegExp, least = 1): Phrase[] {
  const phrases: Phrase[] = [];
  if ((body.match(pattern)?.length ?? 0) < least) return phrases;
  for (const block of markdown.blocks) {
    if (block.text.search(pattern) === -1) continue;
    for (const { 0: text, index } of block.text.matchAll(pattern)) {
      const before = block.text.slice(Math.max(0, index - 40), index);
      const isQuoted = /(?:^|[\s(|*])["“'`][^"”`\s][^"”`\n]*$|(?:^|[\s(|*])["“'`]$/.test(before);
      if (phrases.push({ line: lineInBlock(block, index), text, isQuoted }) >= 100) return phrases;
    }
  }
  return phrases;
}

/** One problem for a habit that shows at least `least` times. */
export function* habit(
  file: MarkdownFile,
  phrases: Phrase[],
  least: number,
  effect: string,
  suggestion: string,
): Iterable<Problem> {
  const [first] = phrases;
  if (!first || phrases.length < least) return;
  yield {
    line: (phrases.find(({ isQuoted }) => !isQuoted) ?? first).line,
    identity: file.path,
    description: `${quoteAll([...new Set(phrases.map(({ text }) => text))])} ${effect}.`,
    suggestion,
    benignReason: phrases.every(({ isQuoted }) => isQuoted)
      ? 'the file quotes such wording in order to discuss it'
      : undefined,
  };
}

const STEP_BY_STEP = /\b(?:think|reason)(?: [a-z]+){0,3} step[ -]by[ -]step\b/gi;
const HEDGE =
  /\b(?:usually|sometimes|try to|if possible|as needed|as appropriate|when appropriate|maybe|perhaps|somehow)\b/g;
const SHOUT = /\b(?:VERY IMPORTANT|EXTREMELY|ABSOLUTELY|SUPER IMPORTANT)\b|!{3,}/g;
const COMPLEX_LENGTH = 6000;
const LONG_PROMPT = 30_000;

export const writingRules: FileRule[] = [
  ...share(
    ALL_MARKDOWN,
    {
      id: 'unclosed-fence',
      ...ADVICE,
      summary: 'A code block is never closed',
      explanation:
        'The rest of the file reads as code. The usual cause is a block inside another with a fence of the same length.',
      failing: { body: '```sh\nnpm test\n\n## Next' },
      passing: { body: '````md\n```sh\nnpm test\n```\n````' },
    },
    ({ markdown, lines, bodyOffset, kind, path }, { hasAgentFiles }) =>
      (Number.isFinite(longestPlainFence(lines, bodyOffset)) ? [] : markdown.fences)
        .filter(({ isClosed }) => !isClosed && (kind !== 'doc' || hasAgentFiles))
        .map(({ line }) => ({
          line,
          identity: path,
          description: 'This fence opens a code block that runs to the end of the file.',
          suggestion: 'Close it. If one block holds another, give the outer one a longer fence.',
        })),
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'step-by-step',
      ...HINT,
      summary: 'A needless "think step by step"',
      explanation: 'Current models reason without being told to. Steps that the work really has are not meant.',
      failing: { body: 'Think step by step, then list what is new.' },
      passing: { body: 'Write a step-by-step guide to what is new.' },
    },
    (file) =>
      habit(
        file,
        phrasesIn(file, STEP_BY_STEP),
        1,
        'adds nothing for a model that already reasons',
        'Remove it, or name the steps.',
      ),
  ),
  ...share(
    ['agent', 'prompt'],
    {
      id: 'vague-instructions',
      ...TASTE,
      summary: 'Instructions hedge in four or more ways',
      explanation: 'Words such as "usually" and "if possible" leave the decision to the model.',
      failing: { body: 'You should usually try to be brief if possible, and maybe cite sources.' },
      passing: { body: 'Be brief, and cite sources if possible.' },
    },
    (file) => {
      if (new Set(file.body.match(HEDGE)).size < 4) return [];
      const hedges = [...new Map(phrasesIn(file, HEDGE).map((phrase) => [phrase.text, phrase])).values()];
      return habit(file, hedges, 4, 'leave it to the model to guess when a rule holds', 'State the condition instead.');
    },
  ),
  ...share(
    ['agent', 'prompt', 'claudemd'],
    {
      id: 'shouting',
      ...TASTE,
      summary: 'Three or more shouted intensifiers',
      explanation: 'Models tend to apply a shouted rule too widely.',
      failing: { body: 'VERY IMPORTANT!!! Be EXTREMELY brief.' },
      passing: { body: 'IMPORTANT: be brief.' },
    },
    (file) =>
      habit(
        file,
        phrasesIn(file, SHOUT, 3),
        3,
        'can make a model apply a rule where it does not fit',
        'Say it plainly, with the reason.',
      ),
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'no-output-format',
      ...TASTE,
      summary: 'A complex task shows no output format and no example',
      explanation:
        'Applies to a body of 6,000 characters or of six sections, with no code block and no word on what to hand back.',
      failing: {
        body: ['Read', 'Sort', 'Merge', 'Rank', 'Trim', 'Check']
          .map((step) => `## ${step}\n${step} the entries.`)
          .join('\n'),
      },
      passing: {},
    },
    function* ({ body, markdown, bodyOffset, path }) {
      if (/\b(?:output|format|example|template|respon[ds]|report|deliverable|return)|```|~~~/i.test(body)) return;
      if (body.length < COMPLEX_LENGTH && (body.split('#', 7).length < 7 || markdown.headings.length < 6)) return;
      yield {
        line: bodyOffset + 1,
        identity: path,
        description: 'The task is complex, but the text neither says what the result looks like nor shows an example.',
        suggestion: 'Describe the result, or show a short one.',
        benignReason: /\b(?:sub-?agents?|delegate)/i.test(body) ? 'the work is handed to other agents' : undefined,
      };
    },
  ),
  ...share(
    ['agent', 'prompt'],
    {
      id: 'too-long',
      ...HINT,
      summary: 'A prompt is over 30,000 characters',
      explanation: "All of it is read on every use. For Copilot's cloud agent that is also the limit.",
      failing: { body: 'Be brief. '.repeat(3001) },
      passing: {},
    },
    function* ({ body, bodyOffset, path, client }) {
      if (body.length <= LONG_PROMPT) return;
      yield {
        line: bodyOffset + 1,
        identity: path,
        description: `The prompt has ${plural(body.length, 'character')}${client === 'copilot' ? ", over the 30,000 that Copilot's cloud agent takes" : ', all read on every use'}.`,
        suggestion: 'Move reference material to files that are read when needed.',
      };
    },
  ),
  ...share(
    ['prompt', 'docs'],
    {
      id: 'heading-jump',
      ...TASTE,
      summary: 'A heading skips a level',
      explanation: 'Tools that split a text by its outline then misplace the section.',
      failing: { body: '# News\n### Fixes' },
      passing: { body: '# News\n```sh\n### a comment\n```\n## Fixes' },
    },
    ({ markdown: { headings }, kind }, { hasAgentFiles }) =>
      headings.flatMap(({ line, level }, at) => {
        const above = headings[at - 1]?.level ?? level;
        if (level <= above + 1 || (kind === 'doc' && !hasAgentFiles)) return [];
        return {
          line,
          description: `A level ${level} heading follows one of level ${above}.`,
          suggestion: `Make it level ${above + 1}.`,
        };
      }),
  ),
  ...share(
    ['skills', 'prompt'],
    {
      id: 'argument-hint',
      ...HINT,
      summary: 'Arguments have no hint, or a long one',
      explanation: 'The hint is all that the menu shows of what to type. One of 30 characters or more is LOW.',
      failing: { body: 'Sum up the changes since $ARGUMENTS.' },
      passing: { fields: { 'argument-hint': '"[version]"' }, body: 'Sum up the changes since $ARGUMENTS.' },
    },
    function* (file) {
      const hint = file.fields['argument-hint'];
      if (file.kind === 'prompt' || file.client === 'other' || (file.frontmatter && !file.frontmatter.value)) return;
      if (hint === undefined) {
        const uses = phrasesIn(file, /\$ARGUMENTS\b/g).map((use) => ({ ...use, isQuoted: false }));
        yield* habit(
          file,
          uses,
          1,
          'is used, but no `argument-hint` tells the user what to pass',
          'Add one, such as `argument-hint: "[file]"`.',
        );
      } else if (typeof hint === 'string' && hint.length >= 30) {
        yield {
          line: file.frontmatter?.place(['argument-hint']).line ?? 1,
          ...TASTE,
          description: `The hint has ${hint.length} characters, and a narrow menu may cut it.`,
          suggestion: 'Keep it under 30, and explain the rest in the body.',
        };
      }
    },
  ),
];
