import { plural } from '../../../core/words.ts';
import { quote } from '../data.ts';
import { lineCount, type MarkdownFile } from '../file.ts';
import { type FileRule, HINT, markdownRule, TASTE } from '../rule.ts';
import { command, doc } from '../samples.ts';
import { habit, phrasesIn } from './common/writing.ts';

const MAX_SECTION_LINES = 200;
const FILLER =
  /\b(?:it is (?:important|worth) (?:to note|noting)|please note that|as you can see|needless to say|in order to|due to the fact that|at this point in time)\b/gi;
const PROHIBITION = /(?<=^|[.!] )(?:Do not|Don't|Never|NEVER|DO NOT)\b/gm;

/** The anchors that a page offers, with no separators, as each site generator has its own. */
export function anchorsOf({ markdown, body }: MarkdownFile): string[] {
  const named = [...body.matchAll(/\b(?:id|name)=["']?([^\s"'>]+)|\{ ?#([^\s}]+)/g)].map(
    ([, id, custom]) => id ?? custom ?? '',
  );
  const titles = markdown.headings.map(({ text }) =>
    text.replace(/\]\([^()]*\)|<\/?[a-z][^<>]*>(?![^`]*`(?:\s|$))|\{[^{}]*\}\s*$|&\w+;/g, ''),
  );
  return [...named, ...titles].map(anchorKey);
}

export const anchorKey = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The rules of `docs` and `prompt` that no other linter shares. */
export const proseRules: FileRule[] = [
  markdownRule(
    ['doc'],
    {
      id: 'docs/long-section',
      ...TASTE,
      summary: `A section runs over ${MAX_SECTION_LINES} lines`,
      explanation: 'An agent finds its way by headings. Like all taste, this applies only where there are agent files.',
      failing: doc(`# Guide\n${'Text.\n'.repeat(MAX_SECTION_LINES + 1)}`),
      passing: { 'docs/guide.md': 'Text.\n'.repeat(MAX_SECTION_LINES + 1) },
    },
    (file, { hasAgentFiles }) => {
      const starts = hasAgentFiles ? [1, ...file.markdown.headings.map(({ line }) => line)] : [];
      return starts.flatMap((line, at) => {
        const length = (starts[at + 1] ?? lineCount(file)) - line;
        return length > MAX_SECTION_LINES
          ? {
              line,
              description: `This section runs for ${plural(length, 'line')} with no heading.`,
              suggestion: 'Divide it, so that a part can be found and read alone.',
            }
          : [];
      });
    },
  ),

  markdownRule(
    ['doc'],
    {
      id: 'docs/no-code-language',
      ...TASTE,
      summary: 'A code block names no language',
      explanation: 'Reported once for a page.',
      failing: doc('```\nnpm test\n```'),
      passing: doc('```sh\nnpm test\n```'),
    },
    function* ({ markdown, path }, { hasAgentFiles }) {
      const bare = markdown.fences.filter(({ language }) => !language);
      if (!hasAgentFiles || !bare[0]) return;
      yield {
        line: bare[0].line,
        identity: path,
        description: `The page has ${plural(bare.length, 'code block')} with no language.`,
        suggestion: 'Name it after the fence, or write `text`.',
      };
    },
  ),

  markdownRule(
    ['doc'],
    {
      id: 'docs/filler',
      ...TASTE,
      summary: 'Three or more filler phrases',
      explanation: 'Phrases such as "it is important to note" cost context and say nothing.',
      failing: doc('Please note that, as you can see, we test in order to be sure.'),
      passing: doc('We test in order to be sure.'),
    },
    (file, { hasAgentFiles }) =>
      hasAgentFiles
        ? habit(file, phrasesIn(file, FILLER), 3, 'can go with no loss of meaning', 'Cut or shorten them.')
        : [],
  ),

  markdownRule(
    ['command', 'prompt'],
    {
      id: 'prompt/invalid-json-example',
      ...HINT,
      summary: 'A JSON example does not parse',
      explanation:
        'A model copies the mistake. Sketches with ellipses, comments, placeholders or type names are left alone.',
      failing: command({}, '```json\n{ "ok": true, }\n```'),
      passing: command({}, '```json\n{ "ok": true, ... }\n```'),
    },
    ({ markdown }) =>
      markdown.fences
        .filter(({ language, content }) => language === 'json' && /^\s*[[{]/.test(content))
        .filter(
          ({ content }) =>
            !/[a-zA-Z.…/<$|#]|\{\{|[}\]]\n+[{[]/.test(
              content.replace(/"(?:[^"\\\n]|\\.)*"|\b(?:true|false|null)\b|\d\.\d/g, ''),
            ) && !isJson(content),
        )
        .map(({ line, content }) => ({
          line,
          identity: content,
          description: 'This example is not valid JSON, and a model may copy its mistake.',
          suggestion: 'Look for a missing or trailing comma, or an open bracket.',
        })),
  ),

  markdownRule(
    ['command', 'prompt'],
    {
      id: 'prompt/json-without-shape',
      ...TASTE,
      summary: 'A prompt asks for JSON and shows no shape',
      explanation: 'The keys then change from one run to the next.',
      failing: command({}, 'Respond in JSON.'),
      passing: command({}, 'Respond in JSON, as `{ "ok": true }`.'),
    },
    function* (file) {
      const [request] = phrasesIn(file, /\b(?:respond|reply|answer|return|output)(?: \w+){0,3} JSON\b/gi);
      if (!request || /[{[]|schema|\b(?:keys?|fields?)\b/i.test(file.body)) return;
      yield {
        line: request.line,
        description: `${quote(request.text)} comes with no example or schema, so the keys will vary.`,
        suggestion: 'Show the shape that you expect.',
      };
    },
  ),

  markdownRule(
    ['command', 'prompt'],
    {
      id: 'prompt/only-prohibitions',
      ...TASTE,
      summary: 'Five or more prohibitions, with no alternative',
      explanation: 'A model follows "do this" better than "not that".',
      failing: command({}, 'Never guess. Never ask. Never stop. Never skip. Never copy.'),
      passing: command({}, 'Never guess: ask instead.'),
    },
    (file) =>
      /\b(?:instead|rather|prefer|always)\b/i.test(file.body)
        ? []
        : habit(
            file,
            phrasesIn(file, PROHIBITION),
            5,
            'open five or more rules, and none says what to do instead',
            'Name the behaviour that you want.',
          ),
  ),
];
