import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { manifest, skill } from '../../samples.ts';
import { joinPath } from '../../tree.ts';

const MISPLACED = { ...manifest(), ...skill({}, undefined, '.claude-plugin/skills/digest') };

export const misplacedComponent = defineRule<AgentRule>({
  id: 'plugin/misplaced-component',
  ...ERROR,
  summary: 'Components are inside `.claude-plugin/`',
  explanation: "Only manifests belong there. Components are looked for in the plugin's root.",
  samples: {
    failing: [{ head: MISPLACED, file: '.claude-plugin/plugin.json', line: 1 }],
    passing: [{ head: { ...manifest(), ...skill() } }],
  },
  input: 'manifest',
  *find({ file: { home, text }, project: { tree } }) {
    for (const name of ['skills', 'commands', 'agents', 'hooks']) {
      const folder = `.claude-plugin/${name}`;
      if (!tree.hasFolder(joinPath(home, folder)) || tree.has(joinPath(home, name)) || text.includes(folder)) continue;
      yield {
        line: 1,
        identity: name,
        description: `\`${folder}/\` is never loaded.`,
        suggestion: `Move \`${name}/\` up to the plugin's root.`,
      };
    }
  },
});
