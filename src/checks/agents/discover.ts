import type { ChangedFile } from '../../core/change.ts';
import { fileName } from '../../core/paths.ts';
import type { Linter } from './linters.ts';
import { inside, parentOf, type Tree, upwardsFrom } from './tree.ts';

export const LINTER_OF_KIND = {
  skill: 'skills',
  agent: 'agent',
  command: 'prompt',
  prompt: 'prompt',
  memory: 'claudemd',
  doc: 'docs',
  hooks: 'hooks',
  settings: 'hooks',
  manifest: 'plugin',
  marketplace: 'plugin',
  servers: 'plugin',
  tools: 'plugin',
} as const satisfies Record<string, Linter>;

export type Kind = keyof typeof LINTER_OF_KIND;

/** `portable` is a skill for any client. `other` gets only the rules that hold everywhere. */
export type Client = 'claude' | 'copilot' | 'portable' | 'other';

/** What a file is, as far as its place in the tree tells. */
export interface Subject {
  path: string;
  kind: Kind;
  linter: Linter;
  client: Client;
  /** The folder that a client loads as one set: a plugin, or one such as `.claude`. */
  home: string;
  /** Whether `home` is a plugin, which is installed into other people's projects, a project's own, or a guess. */
  scope: 'plugin' | 'project' | 'loose';
}

const CLIENT_FOLDERS = new Map<string, Client>([
  ['.claude', 'claude'],
  ['.github', 'copilot'],
  ['.copilot', 'copilot'],
  ['.agents', 'portable'],
  ['.codex', 'other'],
  ['.cursor', 'other'],
  ['.gemini', 'other'],
  ['.opencode', 'other'],
]);

export const isClientFolder = (name: string): boolean => CLIENT_FOLDERS.has(name);

/** Test fixtures are broken on purpose, and work trees are copies. */
export const SKIPPED_FOLDER =
  /(?:^|\/)(?:(?:test[-_]|__)?fixtures(?:__)?|testdata|node_modules|\.claude\/worktrees)\//i;

const MEMORY_FILE =
  /(?:^|\/)(?:(?:CLAUDE(?:\.local)?|AGENTS(?:\.override)?|GEMINI)\.md|\.github\/copilot-instructions\.md)$/;
const RULE_FILE = /(?:^|\/)(?:\.claude\/rules\/.+|\.github\/instructions\/.+\.instructions)\.md$/;
export const FOR_PEOPLE = /^(?:readme|changelog|license|contributing)\b/i;
const OTHER_MANIFESTS = ['.codex-plugin', '.cursor-plugin', '.github/plugin', 'gemini-extension.json', 'plugin.json'];

/** A cheap first cut, from a path alone. Every file that `discover` finds passes it. */
export function mayBeSubject(path: string): boolean {
  const isCandidate =
    /(?:^|\/)(?:skill\.md|(?:hooks|plugin|marketplace|tools|\.mcp|settings(?:\.local)?)\.json)$|\.(?:agent|chatmode|prompt)\.md$|(?:^|\/)\.claude\/skills\/[^/]+\.md$/i.test(
      path,
    ) ||
    (/\.(?:md|txt|json)$/i.test(path) && /(?:^|\/)(?:agents|commands|prompts|docs|hooks|tools)\//.test(path)) ||
    MEMORY_FILE.test(path) ||
    RULE_FILE.test(path);
  return isCandidate && !SKIPPED_FOLDER.test(path);
}

/** Whether a manifest is likely enough to name this file that a change to it is worth a look. */
export function mayBeDeclared(path: string): boolean {
  const isLikely = /\/[^/]+\.md$|(?:hooks|mcp)[^/]*\.json$/i.test(path) && !FOR_PEOPLE.test(fileName(path));
  return isLikely && !SKIPPED_FOLDER.test(path);
}

/** Whether a change to this file can break an agent file that did not change: by going, by its mode, or by its scripts. */
export function affectsOthers({ path, status, hunks, exclusion }: ChangedFile): boolean {
  if (status === 'deleted' || status === 'renamed') return true;
  return status === 'modified' && (fileName(path) === 'package.json' || (hunks.length === 0 && !exclusion));
}

export function discover(tree: Tree): Subject[] {
  return tree.paths.filter(mayBeSubject).flatMap((path) => {
    const found = path.endsWith('.json') ? identifyJson(path, tree) : identifyText(path, tree);
    return found ? { path, linter: LINTER_OF_KIND[found.kind], ...found } : [];
  });
}

type Home = Pick<Subject, 'client' | 'home' | 'scope'>;
type Identity = Home & { kind: Kind };

function isPlugin(folder: string, tree: Tree): boolean {
  if (tree.has(inside(folder, '.claude-plugin'))) return true;
  // The manifest is optional, so a marketplace's plugins may have none.
  const shelf = parentOf(folder);
  return fileName(shelf) === 'plugins' && tree.hasFile(inside(parentOf(shelf), '.claude-plugin/marketplace.json'));
}

function homeAt(home: string, tree: Tree): Home {
  const client = CLIENT_FOLDERS.get(fileName(home));
  if (client) return { home, client, scope: 'project' };
  return isPlugin(home, tree) ? { home, client: 'claude', scope: 'plugin' } : { home, client: 'other', scope: 'loose' };
}

/** The home of the folder called `name` above `path`, preferring one that a client really reads. */
function homeAbove(path: string, name: string, tree: Tree): Home | undefined {
  const homes = upwardsFrom(parentOf(path))
    .filter((folder) => fileName(folder) === name)
    .map((folder) => homeAt(parentOf(folder), tree));
  return homes.find(({ scope }) => scope !== 'loose') ?? homes[0];
}

const isForOtherClients = (home: string, tree: Tree): boolean =>
  OTHER_MANIFESTS.some((manifest) => tree.has(inside(home, manifest)));

function skillHome(path: string, tree: Tree): Home {
  const folder = parentOf(path);
  const found = homeAbove(path, 'skills', tree) ?? homeAt(isPlugin(folder, tree) ? folder : parentOf(folder), tree);
  // A marketplace alone only lists skills, which are also installed by other means.
  const isListed = (name: string): boolean => tree.hasFile(inside(found.home, `.claude-plugin/${name}.json`));
  const isShared = isForOtherClients(found.home, tree) || (isListed('marketplace') && !isListed('plugin'));
  return { ...found, client: found.client === 'claude' && !isShared ? 'claude' : 'portable' };
}

/** A skill's own files are its material, whatever they are called. */
function isInSkill(path: string, tree: Tree): boolean {
  return upwardsFrom(parentOf(path)).some(
    (folder) => folder !== '' && tree.hasFile(`${folder}/SKILL.md`) && !isPlugin(folder, tree),
  );
}

function identifyText(path: string, tree: Tree): Identity | undefined {
  const name = fileName(path);
  const folder = parentOf(path);
  if (name === 'SKILL.md') {
    const found = skillHome(path, tree);
    // Docs hold translations and examples of skills, which no client loads.
    return found.scope === 'loose' && /(?:^|\/)docs\//.test(`${found.home}/`) ? undefined : { kind: 'skill', ...found };
  }
  if (isInSkill(path, tree) || FOR_PEOPLE.test(name)) return identifyDoc(path, tree);
  const isMisnamedSkill =
    (name.toLowerCase() === 'skill.md' && fileName(parentOf(folder)) === 'skills') ||
    (/(?:^|\/)\.claude\/skills$/.test(folder) && !MEMORY_FILE.test(path));
  if (isMisnamedSkill) return { kind: 'skill', ...skillHome(path, tree) };

  if (MEMORY_FILE.test(path) || RULE_FILE.test(path)) {
    const client = name.startsWith('CLAUDE') || path.includes('.claude/') ? 'claude' : 'other';
    return { kind: 'memory', client, home: folder, scope: 'project' };
  }

  const agents = /\.md$/i.test(name) ? homeAbove(path, 'agents', tree) : undefined;
  const commands = /\.md$/i.test(name) ? homeAbove(path, 'commands', tree) : undefined;
  if (/\.(?:agent|chatmode)\.md$/i.test(name)) {
    const home = agents ?? homeAt(parentOf(folder), tree);
    return { kind: 'agent', ...home, client: fileName(home.home) === '.claude' ? 'claude' : 'copilot' };
  }
  if (commands && commands.scope !== 'loose') return { kind: 'command', ...commands };
  if (agents && agents.scope !== 'loose') return { kind: 'agent', ...agents };
  const prompts = homeAbove(path, 'prompts', tree);
  if (/\.prompt\.md$/i.test(name) && prompts?.client === 'copilot') return { kind: 'command', ...prompts };
  if (/(?:^|\/)(?:docs?|content|website|tests?)\//.test(path)) return identifyDoc(path, tree);
  if (commands) return { kind: 'command', ...commands };
  if (agents) return { kind: 'agent', ...agents };
  return prompts && { kind: 'prompt', ...prompts, client: 'other' };
}

function identifyDoc(path: string, tree: Tree): Identity | undefined {
  const home = /\.md$/i.test(path) ? homeAbove(path, 'docs', tree)?.home : undefined;
  if (home === undefined || isInSkill(path, tree)) return undefined;
  const isProject = ['CLAUDE.md', 'AGENTS.md', '.claude', '.claude-plugin'].some((name) =>
    tree.has(inside(home, name)),
  );
  return home === '' || isProject ? { kind: 'doc', client: 'other', home, scope: 'project' } : undefined;
}

function identifyJson(path: string, tree: Tree): Identity | undefined {
  const name = fileName(path);
  const folder = parentOf(path);
  const here = homeAt(folder, tree);
  const above = homeAt(parentOf(folder), tree);
  if (isInSkill(path, tree)) return undefined;

  if (name === 'plugin.json' || name === 'marketplace.json') {
    const kind = name === 'plugin.json' ? 'manifest' : 'marketplace';
    if (fileName(folder) === '.claude-plugin') return { kind, ...above };
    const isOtherClients = /(?:^|\/)(?:\.[a-z]+-plugin|\.github\/plugin|\.agents\/plugins)$/.test(folder);
    return isOtherClients ? { kind, ...above, client: 'other', scope: 'plugin' } : undefined;
  }
  if (name === '.mcp.json') return { kind: 'servers', ...here, scope: here.scope === 'plugin' ? 'plugin' : 'project' };
  if (name.startsWith('settings.')) return fileName(folder) === '.claude' ? { kind: 'settings', ...here } : undefined;
  if (name === 'tools.json' && here.scope === 'plugin') return { kind: 'tools', ...here };
  if (fileName(folder) === 'tools' && above.scope === 'plugin') return { kind: 'tools', ...above };

  if (fileName(folder) === 'hooks' && above.client === 'copilot') return { kind: 'hooks', ...above };
  if (name !== 'hooks.json') return undefined;
  if (here.scope === 'project') return here.client === 'claude' ? undefined : { kind: 'hooks', ...here };
  if (fileName(folder) !== 'hooks') return { kind: 'hooks', ...here, client: 'other', scope: 'loose' };
  // A project's `.claude/hooks/hooks.json` is not read by the client.
  if (above.scope === 'project') return undefined;
  const isClaudes = above.scope === 'plugin' || !isForOtherClients(above.home, tree);
  return { kind: 'hooks', ...above, client: isClaudes ? 'claude' : 'other' };
}

/** The folder that a file's own paths start from: its plugin, or the project that holds its client's folder. */
export function rootOf({ home, scope, kind }: Subject): string {
  if (kind === 'memory') return home.replace(/(?:^|\/)\.(?:claude|github)(?:\/.*)?$/, '');
  return scope === 'project' && isClientFolder(fileName(home)) ? parentOf(home) : home;
}
