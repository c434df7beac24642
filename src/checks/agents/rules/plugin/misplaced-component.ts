import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { manifest, skill } from '../../samples.ts';
import { inside } from '../../tree.ts';

export const misplacedComponent = defineRule<AgentRule>({
  id: 'plugin/misplaced-component',
  ...ERROR,
  summary: 'Components are inside `.claude-plugin/`',
  explanation: "Only manifests belong there. Components are looked for in the plugin's root.",
  samples: {
    failing: [
      {
        head: { ...manifest(), ...skill({}, undefined, '.claude-plugin/skills/digest') },
        file: '.claude-plugin/plugin.json',
        line: 1,
      },
    ],
    passing: [{ head: { ...manifest(), ...skill() } }],
  },
  input: 'manifest',
  find: ({ file, project: { tree } }) =>
    ['skills', 'commands', 'agents', 'hooks']
      .filter(
        (name) =>
          tree.hasFolder(inside(file.home, `.claude-plugin/${name}`)) &&
          !tree.has(inside(file.home, name)) &&
          !file.text.includes(`.claude-plugin/${name}`),
      )
      .map((name) => ({
        line: 1,
        identity: name,
        description: `\`.claude-plugin/${name}/\` is never loaded.`,
        suggestion: `Move \`${name}/\` up to the plugin's root.`,
      })),
});
