import { type AgentRule, defineRule, WARNING } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';

export const agentWithoutFork = defineRule<AgentRule>({
  id: 'skills/agent-without-fork',
  ...WARNING,
  summary: '`agent` is set without `context: fork`',
  explanation: 'The field only counts for a forked skill.',
  samples: {
    failing: [{ head: claudeSkill({ agent: 'Explore' }), line: 4 }],
    passing: [{ head: claudeSkill({ context: 'fork', agent: 'Explore' }) }],
  },
  *find({ file }) {
    if (!file.fields.agent || file.fields.context === 'fork') return;
    yield {
      ...file.fieldRange('agent'),
      description: '`agent` has no effect without `context: fork`: the skill runs in the main conversation.',
      suggestion: 'Add `context: fork`, or remove `agent`.',
    };
  },
});
