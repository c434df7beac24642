import { quote, textOf } from '../../data.ts';
import { at } from '../../manifest.ts';
import { ADVICE, type AgentRule, defineRule, HINT } from '../../rule.ts';
import { json, manifest } from '../../samples.ts';
import { inside } from '../../tree.ts';

const SEMVER = /^\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/;

export const pluginVersion = defineRule<AgentRule>({
  id: 'plugin/version',
  ...ADVICE,
  summary: 'A version is not semantic, or differs from `package.json`',
  explanation: "Users get an update only when the manifest's version changes.",
  samples: {
    failing: [
      {
        head: { ...manifest({ version: '1.0.0' }), ...json('package.json', { version: '1.1.0' }) },
        file: '.claude-plugin/plugin.json',
        line: 3,
      },
    ],
    passing: [{ head: manifest({ version: '1.0.0' }) }],
  },
  input: 'manifest',
  async find({ value, file, project: { snapshot, tree } }) {
    const version = textOf(value.version);
    if (!version) return [];
    const place = () => at(file, ['version']);
    if (!SEMVER.test(version))
      return [
        {
          ...place(),
          description: `${quote(version)} is not a semantic version, so version ranges cannot match it.`,
          suggestion: 'Write it as `1.2.3`.',
        },
      ];
    const sibling = inside(file.home, 'package.json');
    const packaged = tree.hasFile(sibling)
      ? /"version"\s*:\s*"([^"]+)"/.exec((await snapshot.text(sibling)) ?? '')?.[1]
      : undefined;
    if (!packaged || packaged === version) return [];
    return [
      {
        ...place(),
        ...HINT,
        description: `The manifest says ${quote(version)}, but \`package.json\` says ${quote(packaged)}.`,
        suggestion: 'Release them together, as updates follow the manifest.',
      },
    ];
  },
});
