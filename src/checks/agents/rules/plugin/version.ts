import { ADVICE, type AgentRule, defineRule, HINT, quote, textOf } from '../../rule.ts';
import { json, manifest } from '../../samples.ts';
import { joinPath } from '../../tree.ts';

const SEMVER = /^\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/;
const TWO_VERSIONS = { ...manifest({ version: '1.0.0' }), ...json('package.json', { version: '1.1.0' }) };

export const pluginVersion = defineRule<AgentRule>({
  id: 'plugin/version',
  ...ADVICE,
  summary: 'A version is not semantic, or differs from `package.json`',
  explanation: "Users get an update only when the manifest's version changes.",
  samples: {
    failing: [{ head: TWO_VERSIONS, file: '.claude-plugin/plugin.json', line: 3 }],
    passing: [{ head: manifest({ version: '1.0.0' }) }],
  },
  input: 'manifest',
  async find({ value, file, project: { snapshot, tree } }) {
    const version = textOf(value.version);
    if (!version) return [];
    if (!SEMVER.test(version)) {
      const description = `${quote(version)} is not a semantic version, so version ranges cannot match it.`;
      return [{ ...file.locate(['version']), description, suggestion: 'Write it as `1.2.3`.' }];
    }
    const sibling = joinPath(file.home, 'package.json');
    const text = tree.hasFile(sibling) ? await snapshot.text(sibling) : undefined;
    const packaged = /"version"\s*:\s*"([^"]+)"/.exec(text ?? '')?.[1];
    if (!packaged || packaged === version) return [];
    const description = `The manifest says ${quote(version)}, but \`package.json\` says ${quote(packaged)}.`;
    const suggestion = 'Release them together, as updates follow the manifest.';
    return [{ ...file.locate(['version']), ...HINT, description, suggestion }];
  },
});
