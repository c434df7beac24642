import { isBlank, isProjectAgent } from '../../fields.ts';
import { type AgentRule, defineRule, ERROR, WARNING } from '../../rule.ts';
import { agent } from '../../samples.ts';

export const agentMissingDescription = defineRule<AgentRule>({
  id: 'agent/missing-description',
  ...ERROR,
  summary: 'An agent has no description',
  explanation: 'Both Claude Code and Copilot require one. It is a warning where some clients still load the agent.',
  samples: { failing: [{ head: agent({ description: undefined }), line: 1 }], passing: [{ head: agent() }] },
  *find({ file }) {
    if (!isBlank(file, 'description') || (file.client !== 'claude' && file.client !== 'copilot')) return;
    yield {
      line: file.fieldRange('description').line,
      ...(isProjectAgent(file) ? ERROR : WARNING),
      identity: file.path,
      description: `The agent lacks the required \`description\`, so ${isProjectAgent(file) ? 'it is never loaded' : 'it is skipped or never chosen'}.`,
      suggestion: 'Say what it does, and when to hand work to it.',
    };
  },
});
