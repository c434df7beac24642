import { findBadPaths, marketplaceEntries } from '../../manifest.ts';
import { type AgentRule, type DiagnosticInit, defineRule, ERROR, isMapping, quote, textOf } from '../../rule.ts';
import { marketplace, skill } from '../../samples.ts';
import { resolvePath } from '../../tree.ts';

export const deadSource = defineRule<AgentRule>({
  id: 'plugin/dead-source',
  ...ERROR,
  summary: "A marketplace's local source, or a path in it, does not exist",
  explanation:
    'Paths start from the folder that holds `.claude-plugin/`, or from `metadata.pluginRoot`. Remote sources are not fetched.',
  samples: {
    failing: [{ head: marketplace([{ name: 'news', source: './plugins/news' }]), line: 9 }],
    passing: [{ head: { ...marketplace([{ name: 'news', source: './', skills: ['./skills/digest'] }]), ...skill() } }],
  },
  input: 'marketplace',
  *find({ value, file, project }) {
    const pluginRoot = isMapping(value.metadata) ? textOf(value.metadata.pluginRoot) : '';
    for (const [index, entry] of marketplaceEntries(value)) {
      const source = textOf(entry.source);
      if (!source) continue;
      const bad = (reason: string, suggestion: string): DiagnosticInit => ({
        ...file.locate(['plugins', index, 'source'], source),
        description: `The source ${quote(source)} ${reason}, so the plugin cannot be installed.`,
        suggestion,
      });
      const isRelative = source.startsWith('./') || source === '.';
      const candidates = [...(isRelative ? [source] : []), ...(pluginRoot ? [`${pluginRoot}/${source}`] : [])].flatMap(
        (path) => resolvePath(file.home, path) ?? [],
      );
      const root = candidates.find((path) => !project.isMissing(path));
      if (source.split('/').includes('..')) yield bad('leaves the marketplace', 'Move the plugin inside it.');
      else if (!isRelative && !pluginRoot)
        yield bad('does not start with `./`', 'Write a path from the root, or a source object for a remote plugin.');
      else if (root === undefined) yield bad('does not exist', 'Mend the path, or remove the entry.');
      else yield* findBadPaths(entry, root, file, project, ['plugins', index]);
    }
  },
});
