import { fileName } from '../../core/paths.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { isMapping, type Mapping } from './data.ts';
import { discover, FOR_PEOPLE, type Kind, LINTER_OF_KIND, SKIPPED_FOLDER, type Subject } from './discover.ts';
import { inside, parentOf, resolvePath, type Tree, upwardsFrom } from './tree.ts';

const KIND_OF_FIELD = { agents: 'agent', commands: 'command', hooks: 'hooks', mcpServers: 'servers' } as const;

/** A plugin's folder, and the manifest or marketplace entry that says what is in it. */
interface Declaration {
  home: string;
  fields: Mapping;
}

/** The files that their place shows to be agent files, and those that a manifest names elsewhere. */
export async function findSubjects(tree: Tree, snapshot: Snapshot): Promise<Subject[]> {
  const byLocation = discover(tree);
  const declarations = await readDeclarations(byLocation, snapshot);
  const homes = new Set(declarations.map(({ home }) => home));
  // A marketplace makes a plugin of its own folder only by listing it.
  const isCatalogue = (home: string): boolean =>
    !homes.has(home) &&
    tree.hasFile(inside(home, '.claude-plugin/marketplace.json')) &&
    !tree.hasFile(inside(home, '.claude-plugin/plugin.json'));
  const subjects = new Map(
    byLocation.map((subject): [string, Subject] => {
      const isLoose = subject.scope === 'plugin' && subject.kind !== 'marketplace' && isCatalogue(subject.home);
      return [subject.path, isLoose ? { ...subject, scope: 'loose' } : subject];
    }),
  );
  for (const subject of declaredIn(declarations, tree)) {
    const known = subjects.get(subject.path);
    const isGuess = !known || known.kind === 'doc' || (known.scope === 'loose' && known.client !== 'copilot');
    if (isGuess) subjects.set(subject.path, subject);
  }
  return [...subjects.values()];
}

async function readDeclarations(subjects: readonly Subject[], snapshot: Snapshot): Promise<Declaration[]> {
  const manifests = subjects.filter(
    ({ kind, client }) => client === 'claude' && (kind === 'manifest' || kind === 'marketplace'),
  );
  const declarations: Declaration[][] = [];
  for await (const [path, text] of snapshot.texts(manifests.map(({ path }) => path))) {
    const root = parentOf(parentOf(path));
    const fields = parseMapping(text);
    if (fileName(path) === 'plugin.json') declarations.push([{ home: root, fields }]);
    else declarations.push(entriesOf(fields, root));
  }
  return declarations.flat();
}

/** The plugin linter says what is wrong with a manifest that cannot be read. */
function parseMapping(text: string): Mapping {
  try {
    const value: unknown = JSON.parse(text);
    return isMapping(value) ? value : {};
  } catch {
    return {};
  }
}

function entriesOf({ plugins }: Mapping, root: string): Declaration[] {
  return (Array.isArray(plugins) ? plugins.filter(isMapping) : []).flatMap((fields) => {
    const { source } = fields;
    const home = typeof source === 'string' && source.startsWith('.') ? resolvePath(root, source) : undefined;
    return home === undefined ? [] : { home, fields };
  });
}

function declaredIn(declarations: readonly Declaration[], tree: Tree): Subject[] {
  const named = new Map<string, { kind: Kind; home: string }>();
  for (const { home, fields } of declarations) {
    for (const [field, kind] of Object.entries(KIND_OF_FIELD)) {
      for (const written of [fields[field]].flat()) {
        const isInPlugin = typeof written === 'string' && !written.split('/').includes('..');
        const path = isInPlugin ? resolvePath(home, written) : undefined;
        // The whole of a plugin is no folder of commands.
        if (path && path !== home) named.set(path, { kind, home });
      }
    }
  }
  if (named.size === 0) return [];
  return tree.paths.flatMap((path) => {
    const isMarkdown = /\.md$/i.test(path);
    const isInFolder = isMarkdown && !FOR_PEOPLE.test(fileName(path)) && !isSkillMaterial(path, tree);
    const places = isInFolder ? upwardsFrom(path) : [path];
    const found = places.map((place) => named.get(place)).find(Boolean);
    if (!found || SKIPPED_FOLDER.test(path)) return [];
    const fits = found.kind === 'agent' || found.kind === 'command' ? isMarkdown : path.endsWith('.json');
    return fits ? { ...found, path, linter: LINTER_OF_KIND[found.kind], client: 'claude', scope: 'plugin' } : [];
  });
}

function isSkillMaterial(path: string, tree: Tree): boolean {
  return upwardsFrom(parentOf(path)).some((folder) => folder !== '' && tree.hasFile(`${folder}/SKILL.md`));
}
