import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const COMPLEX_LENGTH = 6000;
const STEPS = ['Read', 'Sort', 'Merge', 'Rank', 'Trim', 'Check'];

export const noOutputFormat = FRONTMATTER_LINTERS.map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/no-output-format`,
    ...STYLE,
    summary: 'A complex task shows no output format and no example',
    explanation:
      'Applies to a body of 6,000 characters or of six sections, with no code block and no word on what to hand back.',
    samples: {
      failing: [
        { head: sample({}, STEPS.map((step) => `## ${step}\n${step} the entries.`).join('\n')), line: bodyLine },
      ],
      passing: [{ head: sample() }],
    },
    *find({ file: { body, markdown, bodyOffset, path } }) {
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
  }),
);
