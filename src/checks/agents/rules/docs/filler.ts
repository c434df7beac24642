import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { doc } from '../../samples.ts';

const FILLER =
  /\b(?:it is (?:important|worth) (?:to note|noting)|please note that|as you can see|needless to say|in order to|due to the fact that|at this point in time)\b/gi;

export const docsFiller = defineRule<AgentRule>({
  id: 'docs/filler',
  ...STYLE,
  summary: 'Three or more filler phrases',
  explanation: 'Phrases such as "it is important to note" cost context and say nothing.',
  samples: {
    failing: [{ head: doc('Please note that, as you can see, we test in order to be sure.'), line: 1 }],
    passing: [{ head: doc('We test in order to be sure.') }],
  },
  find({ file, project }) {
    const phrases = project.hasAgentFiles ? phrasesIn(file, FILLER) : [];
    return reportPhrases(file, phrases, 3, 'can go with no loss of meaning', 'Cut or shorten them.');
  },
});
