import { withinCap } from '../caps.ts';
import { type Data, isMapping, type KeyPath, type Mapping, textOf } from './data.ts';
import { type Kind, rootOf } from './discover.ts';
import type { AgentFile } from './file.ts';
import { HOOK_EVENTS } from './names.ts';
import { commandsIn, INTERPRETER, unquoted } from './shell.ts';
import { resolvePath } from './tree.ts';

/** A value in a hook configuration, with its event and its key path. */
export interface HookEntry<T = unknown> {
  event: string;
  value: T;
  path: KeyPath;
}

/** The hooks of one file, as far as they have the right shape: event, list of groups, list of handlers. */
export interface Hooks {
  file: AgentFile;
  /** Whether Claude Code's format applies. Other clients' hooks are only searched for commands. */
  isClaude: boolean;
  /** Whether the events are at the top level of a file that needs a `hooks` key around them. */
  isUnwrapped: boolean;
  root: unknown;
  events: HookEntry[];
  groups: HookEntry[];
  handlers: HookEntry[];
  /** The line of an entry, or of one of its keys, and an identity that survives reordering. */
  locate(entry: HookEntry, key?: string): { line: number; identity: string };
  /** The line of `root`. It is computed on demand, because positions need a second parse. */
  rootLine(): number;
}

const HOOK_KINDS: readonly Kind[] = ['hooks', 'settings', 'manifest', 'skill', 'agent', 'command'];

export const mappings = (entries: HookEntry[]): HookEntry<Mapping>[] =>
  entries.filter((entry): entry is HookEntry<Mapping> => isMapping(entry.value));

function itemsOf({ event, value, path }: HookEntry): HookEntry[] {
  return Array.isArray(value) ? value.map((item, at) => ({ event, value: item, path: [...path, at] })) : [];
}

export function readHooks(file: AgentFile): Hooks | undefined {
  if (!HOOK_KINDS.includes(file.kind)) return undefined;
  const data: Data | undefined = file.format === 'json' ? file.json : file.frontmatter;
  if (!isMapping(data?.value)) return undefined;
  const top = data.value;
  const isUnwrapped =
    file.format === 'json' && !('hooks' in top) && Object.keys(top).some((key) => HOOK_EVENTS.has(key));
  let [root, path]: [unknown, KeyPath] = isUnwrapped ? [top, []] : [top.hooks, ['hooks']];
  if (root === undefined || root === null) return undefined;
  // A manifest's `hooks` is either paths to hook files, or the content of such a file.
  if (file.kind === 'manifest' && !isMapping(root)) return undefined;
  if (file.kind === 'manifest' && isMapping(root) && isMapping(root.hooks))
    [root, path] = [root.hooks, ['hooks', 'hooks']];

  const events = Object.entries(isMapping(root) ? root : {})
    .filter(([event]) => !isUnwrapped || HOOK_EVENTS.has(event))
    .map(([event, value]) => ({ event, value, path: [...path, event] }));
  const groups = events.flatMap(itemsOf);
  return {
    file,
    isClaude: file.client === 'claude' || (file.kind === 'skill' && events.some(({ event }) => HOOK_EVENTS.has(event))),
    isUnwrapped,
    root,
    events,
    groups,
    handlers: mappings(groups).flatMap((group) =>
      itemsOf({ ...group, value: group.value.hooks, path: [...group.path, 'hooks'] }),
    ),
    locate: (entry, key) => ({
      line: data.rangeOf(key ? [...entry.path, key] : entry.path).line,
      identity: `${entry.event} ${key} ${JSON.stringify(key && isMapping(entry.value) ? entry.value[key] : typeof entry.value)}`,
    }),
    rootLine: () => data.rangeOf(isUnwrapped ? (events[0]?.path ?? []) : path).line,
  };
}

/** A file of the project that a hook runs. */
interface HookScript {
  entry: HookEntry<Mapping>;
  word: string;
  path: string;
  /** Whether the path starts from the current folder, rather than from a variable. */
  isRelative: boolean;
  /** Whether it is run by itself, rather than by an interpreter. */
  isDirect: boolean;
  /** Whether the command has a test or a fallback, and so may allow for a missing or non-executable script. */
  isGuarded: boolean;
}

const MAX_COMMANDS = 100;

export const argumentsOf = ({ value }: HookEntry<Mapping>): string[] | undefined =>
  Array.isArray(value.args) ? value.args.map(textOf) : undefined;

export function* scriptsOf({ handlers, file }: Hooks): Iterable<HookScript> {
  const ownVariable = file.scope === 'project' ? 'PROJECT_DIR' : 'PLUGIN_ROOT';
  for (const entry of mappings(handlers)) {
    const command = textOf(entry.value.command);
    const args = argumentsOf(entry);
    const commands = args
      ? [[command, ...args]]
      : withinCap(
          commandsIn(command),
          MAX_COMMANDS,
          'hooks',
          `Only the first ${MAX_COMMANDS} commands of a hook were checked.`,
        );
    const changesFolder = commands.some(([program]) => program === 'cd');
    const isGuarded = /\|\||\b(?:if|test|chmod) |\[ /.test(command);
    for (const [first = '', ...rest] of commands) {
      const isDirect = !INTERPRETER.test(first) && !/^(?:uv|npx)$/.test(first);
      if (!isDirect && rest.some((arg) => /^-\w?[cem]$/.test(arg))) continue;
      const word = isDirect ? first : (rest.find((arg) => !/^(?:-|run$|tsx$|ts-node$|python3?$)/.test(arg)) ?? '');
      const [, variable, tail = ''] = /^(?:\$\{?CLAUDE_(\w+)\}?\/)?([\w.][\w./ @-]*)$/.exec(unquoted(word)) ?? [];
      const isOwn = variable ? variable === ownVariable : tail.includes('/') && !changesFolder;
      const path = isOwn ? resolvePath(rootOf(file), tail) : undefined;
      if (path) yield { entry, word, path, isRelative: !variable, isDirect, isGuarded };
    }
  }
}
