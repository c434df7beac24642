import { ADVICE, type AgentRule, defineRule, plural } from '../../rule.ts';
import { skill } from '../../samples.ts';

const MAX_LINES = 500;

export const skillTooLong = defineRule<AgentRule>({
  id: 'skills/too-long',
  ...ADVICE,
  summary: `A skill is over ${MAX_LINES} lines`,
  explanation: 'The whole file enters the context on every use.',
  samples: { failing: [{ head: skill({}, 'Be brief.\n'.repeat(MAX_LINES)), line: 501 }], passing: [{ head: skill() }] },
  *find({ file }) {
    if (file.lineCount <= MAX_LINES) return;
    yield {
      line: MAX_LINES + 1,
      identity: file.path,
      description: `The skill has ${plural(file.lineCount, 'line')}, all loaded on every use. The advice is ${MAX_LINES} at most.`,
      suggestion: 'Move details to files under `references/`, and link to them.',
    };
  },
});
