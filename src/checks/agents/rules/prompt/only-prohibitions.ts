import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { command } from '../../samples.ts';

const PROHIBITION = /(?<=^|[.!] )(?:Do not|Don't|Never|NEVER|DO NOT)\b/gm;

export const onlyProhibitions = defineRule<AgentRule>({
  id: 'prompt/only-prohibitions',
  ...STYLE,
  summary: 'Five or more prohibitions, with no alternative',
  explanation: 'A model follows "do this" better than "not that".',
  samples: {
    failing: [{ head: command({}, 'Never guess. Never ask. Never stop. Never skip. Never copy.'), line: 4 }],
    passing: [{ head: command({}, 'Never guess: ask instead.') }],
  },
  find({ file }) {
    if (/\b(?:instead|rather|prefer|always)\b/i.test(file.body)) return [];
    const effect = 'open five or more rules, and none says what to do instead';
    return reportPhrases(file, phrasesIn(file, PROHIBITION), 5, effect, 'Name the behaviour that you want.');
  },
});
