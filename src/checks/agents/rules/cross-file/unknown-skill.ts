import { findUnknown } from '../../cross-file.ts';
import { type AgentRule, defineRule, LIKELY } from '../../rule.ts';
import { agent, claudeSkill } from '../../samples.ts';

export const unknownSkill = defineRule<AgentRule>({
  id: 'cross-file/unknown-skill',
  ...LIKELY,
  summary: 'A file uses a skill that is not defined',
  explanation:
    "Reads an agent's `skills` and calls of `Skill(…)`. One that only a sentence names is advice. Skills of other plugins pass.",
  samples: {
    failing: [{ head: { ...claudeSkill(), ...agent({ skills: '[digets]' }) }, line: 4 }],
    passing: [{ head: { ...claudeSkill(), ...agent({ skills: '[digest]' }) } }],
  },
  input: 'project',
  find: ({ files, project }) => findUnknown(files, project.tree, 'skill'),
});
