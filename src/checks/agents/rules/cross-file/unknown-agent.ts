import { findUnknown } from '../../cross-file.ts';
import { type AgentRule, defineRule, LIKELY } from '../../rule.ts';
import { agent, command } from '../../samples.ts';

export const unknownAgent = defineRule<AgentRule>({
  id: 'cross-file/unknown-agent',
  ...LIKELY,
  summary: 'A file hands work to an agent that is not defined',
  explanation:
    "Reads `subagent_type` and a forked skill's `agent`. One that only a sentence names is advice. Built-in agents and those of other plugins pass.",
  samples: {
    failing: [{ head: { ...agent(), ...command({}, 'Use `subagent_type: "editer"`.') }, line: 4 }],
    passing: [{ head: { ...agent(), ...command({}, 'Use `subagent_type: "editor"`.') } }],
  },
  input: 'project',
  find: ({ files, project }) => findUnknown(files, project.tree, 'agent'),
});
