import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';

const SHOUT = /\b(?:VERY IMPORTANT|EXTREMELY|ABSOLUTELY|SUPER IMPORTANT)\b|!{3,}/g;

export const shouting = linters('agent', 'prompt', 'claudemd').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/shouting`,
    ...STYLE,
    summary: 'Three or more shouted intensifiers',
    explanation: 'Models tend to apply a shouted rule too widely.',
    samples: {
      failing: [{ head: sample({}, 'VERY IMPORTANT!!! Be EXTREMELY brief.'), line: bodyLine }],
      passing: [{ head: sample({}, 'IMPORTANT: be brief.') }],
    },
    find({ file }) {
      const effect = 'can make a model apply a rule where it does not fit';
      return reportPhrases(file, phrasesIn(file, SHOUT, 3), 3, effect, 'Say it plainly, with the reason.');
    },
  }),
);
