import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';

export const forkWithoutAgent = defineRule<AgentRule>({
  id: 'skills/fork-without-agent',
  ...HINT,
  summary: '`context: fork` names no agent',
  explanation: 'It is valid: the fork then runs as `general-purpose`, with every tool.',
  samples: {
    failing: [{ head: claudeSkill({ context: 'fork' }), line: 4 }],
    passing: [{ head: claudeSkill({ context: 'fork', agent: 'Explore' }) }],
  },
  *find({ file }) {
    if (file.fields.context !== 'fork' || file.fields.agent) return;
    yield {
      ...file.fieldRange('context'),
      description: 'With no `agent`, the fork runs as `general-purpose`, which has every tool.',
      suggestion: 'Name a narrower agent, such as `Explore`, if one will do.',
    };
  },
});
