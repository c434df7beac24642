import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';

const HEDGE =
  /\b(?:usually|sometimes|try to|if possible|as needed|as appropriate|when appropriate|maybe|perhaps|somehow)\b/g;

export const vagueInstructions = linters('agent', 'prompt').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/vague-instructions`,
    ...STYLE,
    summary: 'Instructions hedge in four or more ways',
    explanation: 'Words such as "usually" and "if possible" leave the decision to the model.',
    samples: {
      failing: [
        { head: sample({}, 'You should usually try to be brief if possible, and maybe cite sources.'), line: bodyLine },
      ],
      passing: [{ head: sample({}, 'Be brief, and cite sources if possible.') }],
    },
    find({ file }) {
      if (new Set(file.body.match(HEDGE)).size < 4) return [];
      const hedges = [...new Map(phrasesIn(file, HEDGE).map((phrase) => [phrase.text, phrase])).values()];
      const effect = 'leave it to the model to guess when a rule holds';
      return reportPhrases(file, hedges, 4, effect, 'State the condition instead.');
    },
  }),
);
