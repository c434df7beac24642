import type { ChangedFile } from '../../core/change.ts';
import { fileName } from '../../core/paths.ts';
import type { Linter } from './linters.ts';
import { ancestorsOf, joinPath, parentOf, type Tree } from './tree.ts';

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

/** What a file's path says about it. */
export interface FileInfo {
  path: string;
  kind: Kind;
  linter: Linter;
  client: Client;
  /** The folder that a client loads as one set: a plugin, or one such as `.claude`. */
  home: string;
  /** Whether `home` is a plugin, a project's own client folder, or (`loose`) one that no known client reads. */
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

/** These are skipped because test fixtures are broken on purpose, and dependencies and work trees are copies. */
export const SKIPPED_FOLDER =
  /(?:^|\/)(?:(?:test[-_]|__)?fixtures(?:__)?|testdata|node_modules|\.claude\/worktrees)\//i;

const KNOWN_NAME =
  /(?:^|\/)(?:skill\.md|(?:hooks|plugin|marketplace|tools|\.mcp|settings(?:\.local)?)\.json)$|\.(?:agent|chatmode|prompt)\.md$|(?:^|\/)\.claude\/skills\/[^/]+\.md$/i;
const MEMORY_FILE =
  /(?:^|\/)(?:(?:CLAUDE(?:\.local)?|AGENTS(?:\.override)?|GEMINI)\.md|\.github\/copilot-instructions\.md)$/;
const RULE_FILE = /(?:^|\/)(?:\.claude\/rules\/.+|\.github\/instructions\/.+\.instructions)\.md$/;
export const HUMAN_DOC = /^(?:readme|changelog|license|contributing)\b/i;
const OTHER_MANIFESTS = ['.codex-plugin', '.cursor-plugin', '.github/plugin', 'gemini-extension.json', 'plugin.json'];

/** A quick filter on the path alone. Every file that `discover` finds passes it. */
export function mayBeAgentFile(path: string): boolean {
  const isInFolder =
    /\.(?:md|txt|json)$/i.test(path) && /(?:^|\/)(?:agents|commands|prompts|docs|hooks|tools)\//.test(path);
  const isCandidate = KNOWN_NAME.test(path) || isInFolder || MEMORY_FILE.test(path) || RULE_FILE.test(path);
  return isCandidate && !SKIPPED_FOLDER.test(path);
}

/** Whether a manifest might name this file, so that a change to it should start the check. */
export function mayBeDeclared(path: string): boolean {
  const isLikely = /\/[^/]+\.md$|(?:hooks|mcp)[^/]*\.json$/i.test(path) && !HUMAN_DOC.test(fileName(path));
  return isLikely && !SKIPPED_FOLDER.test(path);
}

/** Whether this change can break an unchanged agent file: a deletion, a rename, a new mode or new package scripts. */
export function affectsOthers({ path, status, hunks, exclusion }: ChangedFile): boolean {
  if (status === 'deleted' || status === 'renamed') return true;
  return status === 'modified' && (fileName(path) === 'package.json' || (hunks.length === 0 && !exclusion));
}

export function discover(tree: Tree): FileInfo[] {
  return tree.paths.filter(mayBeAgentFile).flatMap((path) => {
    const found = path.endsWith('.json') ? identifyJson(path, tree) : identifyText(path, tree);
    return found ? { path, linter: LINTER_OF_KIND[found.kind], ...found } : [];
  });
}

type Home = Pick<FileInfo, 'client' | 'home' | 'scope'>;
type Classification = Home & { kind: Kind };

function isPlugin(folder: string, tree: Tree): boolean {
  if (tree.has(joinPath(folder, '.claude-plugin'))) return true;
  // The manifest is optional, so a marketplace's plugins may have none.
  const parent = parentOf(folder);
  return fileName(parent) === 'plugins' && tree.hasFile(joinPath(parentOf(parent), '.claude-plugin/marketplace.json'));
}

function homeAt(home: string, tree: Tree): Home {
  const client = CLIENT_FOLDERS.get(fileName(home));
  if (client) return { home, client, scope: 'project' };
  return isPlugin(home, tree) ? { home, client: 'claude', scope: 'plugin' } : { home, client: 'other', scope: 'loose' };
}

/** The home of the folder called `name` above `path`, preferring one that a client really reads. */
function homeAbove(path: string, name: string, tree: Tree): Home | undefined {
  const homes = ancestorsOf(parentOf(path))
    .filter((folder) => fileName(folder) === name)
    .map((folder) => homeAt(parentOf(folder), tree));
  return homes.find(({ scope }) => scope !== 'loose') ?? homes[0];
}

const isForOtherClients = (home: string, tree: Tree): boolean =>
  OTHER_MANIFESTS.some((manifest) => tree.has(joinPath(home, manifest)));

function skillHome(path: string, tree: Tree): Home {
  const folder = parentOf(path);
  const found = homeAbove(path, 'skills', tree) ?? homeAt(isPlugin(folder, tree) ? folder : parentOf(folder), tree);
  // Skills that only a marketplace lists are also installed into other clients, so they count as portable.
  const isListed = (name: string): boolean => tree.hasFile(joinPath(found.home, `.claude-plugin/${name}.json`));
  const isShared = isForOtherClients(found.home, tree) || (isListed('marketplace') && !isListed('plugin'));
  return { ...found, client: found.client === 'claude' && !isShared ? 'claude' : 'portable' };
}

/** Files inside a skill's folder are its resources, and are not agent files whatever their names. */
function isInSkill(path: string, tree: Tree): boolean {
  return ancestorsOf(parentOf(path)).some(
    (folder) => folder !== '' && tree.hasFile(`${folder}/SKILL.md`) && !isPlugin(folder, tree),
  );
}

function identifyText(path: string, tree: Tree): Classification | undefined {
  const name = fileName(path);
  const folder = parentOf(path);
  if (name === 'SKILL.md') {
    const found = skillHome(path, tree);
    // Docs hold translations and examples of skills, which no client loads.
    return found.scope === 'loose' && /(?:^|\/)docs\//.test(`${found.home}/`) ? undefined : { kind: 'skill', ...found };
  }
  if (isInSkill(path, tree) || HUMAN_DOC.test(name)) return identifyDoc(path, tree);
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

function identifyDoc(path: string, tree: Tree): Classification | undefined {
  const home = /\.md$/i.test(path) ? homeAbove(path, 'docs', tree)?.home : undefined;
  if (home === undefined || isInSkill(path, tree)) return undefined;
  const isProject = ['CLAUDE.md', 'AGENTS.md', '.claude', '.claude-plugin'].some((name) =>
    tree.has(joinPath(home, name)),
  );
  return home === '' || isProject ? { kind: 'doc', client: 'other', home, scope: 'project' } : undefined;
}

function identifyJson(path: string, tree: Tree): Classification | undefined {
  const name = fileName(path);
  const folder = parentOf(path);
  const here = homeAt(folder, tree);
  const above = homeAt(parentOf(folder), tree);
  if (isInSkill(path, tree)) return undefined;

  if (name === 'plugin.json' || name === 'marketplace.json') {
    const kind = name === 'plugin.json' ? 'manifest' : 'marketplace';
    if (fileName(folder) === '.claude-plugin') return { kind, ...above };
    const isOtherClient = /(?:^|\/)(?:\.[a-z]+-plugin|\.github\/plugin|\.agents\/plugins)$/.test(folder);
    return isOtherClient ? { kind, ...above, client: 'other', scope: 'plugin' } : undefined;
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
  const isClaude = above.scope === 'plugin' || !isForOtherClients(above.home, tree);
  return { kind: 'hooks', ...above, client: isClaude ? 'claude' : 'other' };
}

/** The folder that a file's own paths start from: its plugin, or the project that holds its client's folder. */
export function rootOf({ home, scope, kind }: FileInfo): string {
  if (kind === 'memory') return home.replace(/(?:^|\/)\.(?:claude|github)(?:\/.*)?$/, '');
  return scope === 'project' && isClientFolder(fileName(home)) ? parentOf(home) : home;
}
