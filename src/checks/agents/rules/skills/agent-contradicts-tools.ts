import { grantedAmong } from '../../fields.ts';
import { READ_ONLY_AGENTS, WRITING_TOOLS } from '../../names.ts';
import { type AgentRule, defineRule, quote, quoteAll, textOf, WARNING } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';

export const agentContradictsTools = defineRule<AgentRule>({
  id: 'skills/agent-contradicts-tools',
  ...WARNING,
  summary: 'A read-only agent type is paired with tools that write',
  explanation: '`Explore` and `Plan` cannot write, whatever the skill allows.',
  samples: {
    failing: [{ head: claudeSkill({ context: 'fork', agent: 'Explore', 'allowed-tools': 'Read, Write' }), line: 5 }],
    passing: [{ head: claudeSkill({ context: 'fork', agent: 'Explore', 'allowed-tools': 'Read' }) }],
  },
  *find({ file }) {
    const writing = grantedAmong(file, WRITING_TOOLS);
    if (!READ_ONLY_AGENTS.includes(textOf(file.fields.agent)) || writing.length === 0) return;
    yield {
      ...file.fieldRange('agent'),
      description: `The ${quote(file.fields.agent)} agent is read-only, so the skill cannot use ${quoteAll(writing)}.`,
      suggestion: 'Use `general-purpose`, or remove those tools.',
    };
  },
});
