import { fileName } from '../../core/paths.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { isMapping, type Mapping, tryParseJson } from './data.ts';
import { discover, type FileInfo, HUMAN_DOC, type Kind, LINTER_OF_KIND, SKIPPED_FOLDER } from './discover.ts';
import { ancestorsOf, joinPath, parentOf, resolvePath, type Tree } from './tree.ts';

const KIND_OF_FIELD = { agents: 'agent', commands: 'command', hooks: 'hooks', mcpServers: 'servers' } as const;

/** A plugin's folder, and the manifest or marketplace entry that says what is in it. */
interface Declaration {
  home: string;
  fields: Mapping;
}

/** Finds the agent files by their paths, and adds those that a manifest declares in other places. */
export async function findAgentFiles(tree: Tree, snapshot: Snapshot): Promise<FileInfo[]> {
  const byLocation = discover(tree);
  const declarations = await readDeclarations(byLocation, snapshot);
  const homes = new Set(declarations.map(({ home }) => home));
  // A marketplace's own folder is a plugin only if the marketplace lists it as one.
  const isMarketplaceOnly = (home: string): boolean =>
    !homes.has(home) &&
    tree.hasFile(joinPath(home, '.claude-plugin/marketplace.json')) &&
    !tree.hasFile(joinPath(home, '.claude-plugin/plugin.json'));
  const agentFiles = new Map<string, FileInfo>();
  for (const info of byLocation) {
    const isLoose = info.scope === 'plugin' && info.kind !== 'marketplace' && isMarketplaceOnly(info.home);
    agentFiles.set(info.path, isLoose ? { ...info, scope: 'loose' } : info);
  }
  for (const info of declaredIn(declarations, tree)) {
    const known = agentFiles.get(info.path);
    const isGuess = !known || known.kind === 'doc' || (known.scope === 'loose' && known.client !== 'copilot');
    if (isGuess) agentFiles.set(info.path, info);
  }
  return [...agentFiles.values()];
}

async function readDeclarations(agentFiles: readonly FileInfo[], snapshot: Snapshot): Promise<Declaration[]> {
  const manifests = agentFiles.filter(
    ({ kind, client }) => client === 'claude' && (kind === 'manifest' || kind === 'marketplace'),
  );
  const declarations: Declaration[][] = [];
  for await (const [path, text] of snapshot.texts(manifests.map(({ path }) => path))) {
    const root = parentOf(parentOf(path));
    const value = tryParseJson(text);
    // The plugin linter reports a manifest that cannot be read.
    const fields = isMapping(value) ? value : {};
    declarations.push(fileName(path) === 'plugin.json' ? [{ home: root, fields }] : entriesOf(fields, root));
  }
  return declarations.flat();
}

function entriesOf({ plugins }: Mapping, root: string): Declaration[] {
  return (Array.isArray(plugins) ? plugins.filter(isMapping) : []).flatMap((fields) => {
    const { source } = fields;
    const home = typeof source === 'string' && source.startsWith('.') ? resolvePath(root, source) : undefined;
    return home === undefined ? [] : { home, fields };
  });
}

function declaredIn(declarations: readonly Declaration[], tree: Tree): FileInfo[] {
  const named = new Map<string, { kind: Kind; home: string }>();
  for (const { home, fields } of declarations) {
    for (const [field, kind] of Object.entries(KIND_OF_FIELD)) {
      for (const written of [fields[field]].flat()) {
        const isInPlugin = typeof written === 'string' && !written.split('/').includes('..');
        const path = isInPlugin ? resolvePath(home, written) : undefined;
        // A path to the plugin's root is ignored, or every Markdown file in the plugin would count.
        if (path && path !== home) named.set(path, { kind, home });
      }
    }
  }
  if (named.size === 0) return [];
  return tree.paths.flatMap((path) => {
    const isMarkdown = /\.md$/i.test(path);
    const isInFolder = isMarkdown && !HUMAN_DOC.test(fileName(path)) && !isSkillMaterial(path, tree);
    const candidates = isInFolder ? ancestorsOf(path) : [path];
    const found = candidates.map((candidate) => named.get(candidate)).find(Boolean);
    if (!found || SKIPPED_FOLDER.test(path)) return [];
    const fits = found.kind === 'agent' || found.kind === 'command' ? isMarkdown : path.endsWith('.json');
    return fits ? { ...found, path, linter: LINTER_OF_KIND[found.kind], client: 'claude', scope: 'plugin' } : [];
  });
}

function isSkillMaterial(path: string, tree: Tree): boolean {
  return ancestorsOf(parentOf(path)).some((folder) => folder !== '' && tree.hasFile(`${folder}/SKILL.md`));
}
