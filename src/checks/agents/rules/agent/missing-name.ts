import { isBlank, isProjectAgent } from '../../fields.ts';
import { ADVICE, type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { agent } from '../../samples.ts';

export const agentMissingName = defineRule<AgentRule>({
  id: 'agent/missing-name',
  ...ERROR,
  summary: 'A Claude Code agent has no name',
  explanation: "A project's agent is skipped. A plugin's takes its file name, so there it is advice.",
  samples: {
    failing: [{ head: agent({ name: undefined }), line: 1 }],
    passing: [{ head: { '.github/agents/editor.agent.md': '---\ndescription: Edits.\n---\n' } }],
  },
  *find({ file }) {
    if (file.client !== 'claude' || !isBlank(file, 'name')) return;
    yield {
      line: 1,
      ...(isProjectAgent(file) ? ERROR : ADVICE),
      identity: file.path,
      description: `The agent has no \`name\`, so ${isProjectAgent(file) ? 'it is never loaded' : 'it loads only as part of a plugin, under its file name'}.`,
      suggestion: 'Add a `name` in lower case with hyphens.',
    };
  },
});
