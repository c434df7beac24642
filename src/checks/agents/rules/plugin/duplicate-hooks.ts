import { componentsOf } from '../../manifest.ts';
import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { hook, json, manifest } from '../../samples.ts';
import { joinPath, resolvePath } from '../../tree.ts';

const defaultHooks = json('hooks/hooks.json', { hooks: hook() });
const NAMED_TWICE = { ...manifest({ hooks: './hooks/hooks.json' }), ...defaultHooks };

export const duplicateHooks = defineRule<AgentRule>({
  id: 'plugin/duplicate-hooks',
  ...ERROR,
  fixable: true,
  summary: 'A manifest names the default hooks file',
  explanation:
    '`hooks/hooks.json` is loaded anyway, and the duplicate makes the hooks fail to load. The fix removes the field.',
  samples: {
    failing: [{ head: NAMED_TWICE, file: '.claude-plugin/plugin.json', line: 3, fix: '  "name": "news"' }],
    passing: [{ head: { ...manifest(), ...defaultHooks } }],
  },
  input: 'manifest',
  *find({ value, file, project: { tree } }) {
    const standard = joinPath(file.home, 'hooks/hooks.json');
    const duplicate = componentsOf(value).find(
      ({ key, written }) => key === 'hooks' && resolvePath(file.home, written) === standard,
    );
    if (!duplicate || !tree.hasFile(standard)) return;
    yield {
      ...file.locate(duplicate.path),
      description:
        "`hooks/hooks.json` is loaded by default. Naming it again is a duplicate, and the plugin's hooks fail to load.",
      suggestion: 'Remove it from `hooks`.',
      fix: [value.hooks].flat().length === 1 ? file.json.withoutKey('hooks') : undefined,
    };
  },
});
