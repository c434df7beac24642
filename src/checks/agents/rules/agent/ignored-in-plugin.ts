import { type AgentRule, defineRule, quoteAll, WARNING } from '../../rule.ts';
import { agent, manifest } from '../../samples.ts';

const IGNORED_IN_PLUGINS = ['hooks', 'mcpServers', 'permissionMode'];
const pluginAgent = (fields: Record<string, string>) => ({
  ...manifest(),
  'agents/editor.md': Object.values(agent(fields)).join(''),
});

export const ignoredInPlugin = defineRule<AgentRule>({
  id: 'agent/ignored-in-plugin',
  ...WARNING,
  summary: "A plugin's agent sets a field that plugins may not",
  explanation: 'Claude Code ignores `hooks`, `mcpServers` and `permissionMode` there.',
  samples: {
    failing: [{ head: pluginAgent({ permissionMode: 'plan' }), line: 4 }],
    passing: [{ head: agent({ permissionMode: 'plan' }) }],
  },
  *find({ file }) {
    const ignored = IGNORED_IN_PLUGINS.filter((key) => file.fields[key] && file.fields[key] !== 'default');
    if (file.client !== 'claude' || file.scope !== 'plugin' || !ignored[0]) return;
    yield {
      line: file.fieldRange(ignored[0]).line,
      identity: ignored.join(),
      description: `Claude Code ignores ${quoteAll(ignored)} in a plugin's agent.`,
      suggestion: 'Remove it, or ship the agent for `.claude/agents/`.',
    };
  },
});
