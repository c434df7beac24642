import { ADVICE, type AgentRule, defineRule } from '../../rule.ts';
import { agent } from '../../samples.ts';

export const agentNoInstructions = defineRule<AgentRule>({
  id: 'agent/no-instructions',
  ...ADVICE,
  summary: 'An agent has no prompt',
  explanation: "The body is the agent's role and its limits. Any wording will do.",
  samples: { failing: [{ head: agent({}, ''), line: 4 }], passing: [{ head: agent() }] },
  *find({ file: { body, bodyOffset, frontmatter, path } }) {
    if (!frontmatter?.value || body.trim()) return;
    yield {
      line: bodyOffset,
      identity: path,
      description: 'The body is empty, so the agent runs with no prompt of its own.',
      suggestion: 'State its role, its limits and what it hands back.',
    };
  },
});
