import { didYouMean } from '../../../../core/words.ts';
import { isMapping, type Mapping, quote, textOf } from '../../data.ts';
import type { JsonFile, Project } from '../../file.ts';
import { RESERVED_MARKETPLACES, SOURCE_TYPES } from '../../names.ts';
import { ERROR, type FileRule, LIKELY, type Problem, WARNING } from '../../rule.ts';
import { marketplace, skill } from '../../samples.ts';
import { resolvePath } from '../../tree.ts';
import { at, findBadPaths, findWrongTypes, objectRule } from './manifest.ts';

function entriesOf({ plugins }: Mapping): [index: number, entry: Mapping][] {
  return Array.isArray(plugins) ? plugins.map((entry, index) => [index, isMapping(entry) ? entry : {}]) : [];
}

function* findInvalid(value: Mapping, file: JsonFile): Iterable<Problem> {
  const lacking = (path: (string | number)[], what: string, name?: unknown): Problem => ({
    ...at(file, path, name),
    description: `The marketplace is refused without ${what}.`,
    suggestion: 'Add it.',
  });
  if (!textOf(value.name)) yield lacking(['name'], 'a `name`');
  if (!isMapping(value.owner) || !textOf(value.owner.name)) yield lacking(['owner'], 'an `owner` object with a `name`');
  if (!Array.isArray(value.plugins)) yield lacking(['plugins'], 'a `plugins` list');

  const names = new Set<unknown>();
  for (const [index, entry] of entriesOf(value)) {
    const { name, source } = entry;
    const path = ['plugins', index];
    yield* findWrongTypes(entry, file, path);
    if (!name) yield lacking([...path, 'name'], 'a `name` for this plugin');
    else if (names.has(name))
      yield {
        ...at(file, [...path, 'name'], name),
        description: `Two plugins are called ${quote(name)}, which the client refuses.`,
        suggestion: 'Rename or remove one.',
      };
    names.add(name);
    if (!isMapping(source)) {
      if (!textOf(source)) yield lacking([...path, 'source'], 'a `source` for this plugin', name);
      continue;
    }
    const type = textOf(source.source);
    const required = SOURCE_TYPES.get(type);
    if (!required) {
      yield {
        ...at(file, [...path, 'source'], name),
        ...WARNING,
        description: `${quote(type)} is no known kind of source, so the plugin cannot be installed.`,
        suggestion: didYouMean(type, [...SOURCE_TYPES.keys()]).trim(),
      };
    }
    for (const key of required ?? [])
      if (!textOf(source[key])) yield lacking([...path, 'source'], `\`${key}\` in this \`${type}\` source`, name);
  }
}

function* findDeadSources(value: Mapping, file: JsonFile, project: Project): Iterable<Problem> {
  const pluginRoot = isMapping(value.metadata) ? textOf(value.metadata.pluginRoot) : '';
  for (const [index, entry] of entriesOf(value)) {
    const source = textOf(entry.source);
    if (!source) continue;
    const bad = (fault: string, suggestion: string): Problem => ({
      ...at(file, ['plugins', index, 'source'], source),
      description: `The source ${quote(source)} ${fault}, so the plugin cannot be installed.`,
      suggestion,
    });
    const isRelative = source.startsWith('./') || source === '.';
    const places = [...(isRelative ? [source] : []), ...(pluginRoot ? [`${pluginRoot}/${source}`] : [])].flatMap(
      (path) => resolvePath(file.home, path) ?? [],
    );
    const root = places.find((path) => !project.lacks(path));
    if (source.split('/').includes('..')) yield bad('leaves the marketplace', 'Move the plugin inside it.');
    else if (!isRelative && !pluginRoot)
      yield bad('does not start with `./`', 'Write a path from the root, or a source object for a remote plugin.');
    else if (root === undefined) yield bad('does not exist', 'Mend the path, or remove the entry.');
    else yield* findBadPaths(entry, root, file, project, ['plugins', index]);
  }
}

export const marketplaceRules: FileRule[] = [
  objectRule(
    'marketplace',
    {
      id: 'plugin/invalid-marketplace',
      ...ERROR,
      summary: 'A marketplace lacks a required field, or lists a name twice',
      explanation: 'It needs `name`, `owner` and `plugins`, and each plugin a `name` and a whole `source`.',
      failing: marketplace([{ name: 'news', source: { source: 'github' } }]),
      passing: marketplace([{ name: 'news', source: { source: 'github', repo: 'acme/news' } }]),
    },
    findInvalid,
  ),

  objectRule(
    'marketplace',
    {
      id: 'plugin/dead-source',
      ...ERROR,
      summary: "A marketplace's local source, or a path in it, does not exist",
      explanation:
        'Paths start from the folder that holds `.claude-plugin/`, or from `metadata.pluginRoot`. Remote sources are not fetched.',
      failing: marketplace([{ name: 'news', source: './plugins/news' }]),
      passing: { ...marketplace([{ name: 'news', source: './', skills: ['./skills/digest'] }]), ...skill() },
    },
    findDeadSources,
  ),

  objectRule(
    'marketplace',
    {
      id: 'plugin/reserved-name',
      ...LIKELY,
      summary: 'A marketplace has a name that Anthropic reserves',
      explanation: 'Claude Code refuses it from any other owner.',
      failing: marketplace([], { name: 'agent-skills' }),
      passing: marketplace([]),
    },
    function* ({ name, owner }, file) {
      if (!RESERVED_MARKETPLACES.includes(textOf(name)) || /anthropic/i.test(JSON.stringify(owner ?? ''))) return;
      yield {
        ...at(file, ['name'], name),
        description: `${quote(name)} is reserved for Anthropic, so nobody can add this marketplace from another source.`,
        suggestion: 'Choose another name.',
      };
    },
  ),
];
