import { findBadPaths } from '../../manifest.ts';
import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { manifest, skill } from '../../samples.ts';

export const badPath = defineRule<AgentRule>({
  id: 'plugin/bad-path',
  ...ERROR,
  summary: 'A component path is dead, or has the wrong form',
  explanation: 'Paths start with `./` and stay inside the plugin, and `agents` lists files.',
  samples: {
    failing: [{ head: manifest({ skills: './skill' }), line: 3 }],
    passing: [{ head: { ...manifest({ skills: './skills' }), ...skill() } }],
  },
  input: 'manifest',
  find: ({ value, file, project }) => findBadPaths(value, file.home, file, project),
});
