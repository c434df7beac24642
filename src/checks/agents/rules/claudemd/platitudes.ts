import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { memory } from '../../samples.ts';

const PLATITUDE =
  /\b(?:write clean code|follow best practices|use meaningful (?:variable )?names|keep it simple|handle errors properly|write (?:good|readable|maintainable) code|avoid bugs)\b/gi;

export const platitudes = defineRule<AgentRule>({
  id: 'claudemd/platitudes',
  ...STYLE,
  summary: 'A memory file states the obvious',
  explanation: 'Three or more phrases such as "write clean code".',
  samples: {
    failing: [{ head: memory('Write clean code, follow best practices and avoid bugs.'), line: 1 }],
    passing: [{ head: memory('Keep it simple: one query a request.') }],
  },
  find({ file }) {
    const effect = 'tell a model nothing about this project';
    return reportPhrases(file, phrasesIn(file, PLATITUDE), 3, effect, 'Keep the rules that it could not guess.');
  },
});
