import { grantedAmong } from '../../fields.ts';
import { DELEGATING_TOOLS } from '../../names.ts';
import { type AgentRule, defineRule, HINT, quoteAll, textOf } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';

export const researchDelegates = defineRule<AgentRule>({
  id: 'skills/research-delegates',
  ...HINT,
  summary: 'A research skill is granted Task or Agent',
  explanation: 'A subagent brings tools of its own. A skill whose body asks for subagents is excused.',
  samples: {
    failing: [
      { head: claudeSkill({ description: 'Researches a topic when asked.', 'allowed-tools': 'Read, Agent' }), line: 4 },
    ],
    passing: [{ head: claudeSkill({ description: 'Researches a topic when asked.', 'allowed-tools': 'Read' }) }],
  },
  *find({ file }) {
    const delegating = grantedAmong(file, DELEGATING_TOOLS);
    const summary = `${textOf(file.fields.name)} ${textOf(file.fields.description).slice(0, 80)}`;
    if (delegating.length === 0 || !/\b(?:research|investigat|explor)/i.test(summary)) return;
    yield {
      ...file.fieldRange('allowed-tools'),
      identity: delegating.join(),
      description: `A skill for research is granted ${quoteAll(delegating)}, and a subagent can do more than read.`,
      suggestion: 'Remove it, or use `context: fork` with `agent: Explore`.',
      benignReason: /\b(?:sub-?agents?|spawn|delegate)/i.test(file.body)
        ? 'the skill hands work to subagents on purpose'
        : undefined,
    };
  },
});
