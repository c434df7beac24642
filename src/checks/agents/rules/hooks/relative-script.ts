import { scriptsOf } from '../../hooks.ts';
import { ADVICE, type AgentRule, defineRule, ERROR, quote } from '../../rule.ts';
import { hook, json, manifest } from '../../samples.ts';

const pluginHook = (command: string) => ({
  ...manifest(),
  ...json('hooks/hooks.json', { hooks: hook({ command }) }),
  'hooks/check.sh': 'exit 0\n',
});

export const relativeScript = defineRule<AgentRule>({
  id: 'hooks/relative-script',
  ...ERROR,
  summary: 'A hook names its script by a relative path',
  explanation:
    "Hooks run in the current folder. A plugin's script is never there; a project's is until the agent changes folder, so that is advice.",
  samples: {
    failing: [{ head: pluginHook('sh ./hooks/check.sh'), file: 'hooks/hooks.json', line: 8 }],
    passing: [{ head: pluginHook('sh "$CLAUDE_PLUGIN_ROOT/hooks/check.sh"') }],
  },
  input: 'claude-hooks',
  *find({ hooks, project: { tree } }) {
    const isPlugin = hooks.file.scope !== 'project';
    for (const { entry, word, path, isRelative } of scriptsOf(hooks)) {
      if (!isRelative || !tree.hasFile(path)) continue;
      yield {
        ...hooks.locate(entry, 'command'),
        ...(hooks.file.scope === 'plugin' ? ERROR : ADVICE),
        description: `${quote(word)} is looked for in the current folder, ${isPlugin ? "which is the user's project and not the plugin" : 'so the hook fails once the agent has changed folder'}.`,
        suggestion: `Start the path with \`"\${CLAUDE_${isPlugin ? 'PLUGIN_ROOT' : 'PROJECT_DIR'}}"/\`.`,
      };
    }
  },
});
