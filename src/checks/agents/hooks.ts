import type { Data, KeyPath, Mapping } from './data.ts';
import { isMapping } from './data.ts';
import type { Kind } from './discover.ts';
import type { AgentFile } from './file.ts';
import { HOOK_EVENTS } from './names.ts';

/** A value in a hook configuration, and where it stands. */
export interface Entry<T = Mapping> {
  event: string;
  value: T;
  path: KeyPath;
}

/** The hooks of one file, as far as they have the right shape: event, list of groups, list of handlers. */
export interface Hooks {
  file: AgentFile;
  /** Whether Claude Code's format applies. Other clients' hooks are only searched for commands. */
  isClaudes: boolean;
  /** Whether the events stand at the top of a file that needs a `hooks` key. */
  isUnwrapped: boolean;
  root: unknown;
  events: Entry<unknown>[];
  groups: Entry<unknown>[];
  handlers: Entry<unknown>[];
  /** The line of an entry, or of one of its keys, and an identity that survives reordering. */
  at(entry: Entry<unknown>, key?: string): { line: number; identity: string };
  line: number;
}

const HOOK_KINDS: readonly Kind[] = ['hooks', 'settings', 'manifest', 'skill', 'agent', 'command'];

export const mappings = (entries: Entry<unknown>[]): Entry[] =>
  entries.filter((entry): entry is Entry => isMapping(entry.value));

function itemsOf({ event, value, path }: Entry<unknown>): Entry<unknown>[] {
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
  // A manifest names files of hooks, or holds the content of one.
  if (file.kind === 'manifest' && !isMapping(root)) return undefined;
  if (file.kind === 'manifest' && isMapping(root) && isMapping(root.hooks))
    [root, path] = [root.hooks, ['hooks', 'hooks']];

  const events = Object.entries(isMapping(root) ? root : {})
    .filter(([event]) => !isUnwrapped || HOOK_EVENTS.has(event))
    .map(([event, value]) => ({ event, value, path: [...path, event] }));
  const groups = events.flatMap(itemsOf);
  return {
    file,
    isClaudes:
      file.client === 'claude' ||
      (file.kind === 'skill' && isMapping(root) && events.some(({ event }) => HOOK_EVENTS.has(event))),
    isUnwrapped,
    root,
    events,
    groups,
    handlers: mappings(groups).flatMap((group) =>
      itemsOf({ ...group, value: group.value.hooks, path: [...group.path, 'hooks'] }),
    ),
    at: (entry, key) => ({
      line: data.place(key ? [...entry.path, key] : entry.path).line,
      identity: `${entry.event} ${key} ${JSON.stringify(key && isMapping(entry.value) ? entry.value[key] : typeof entry.value)}`,
    }),
    get line() {
      return data.place(isUnwrapped ? (events[0]?.path ?? []) : path).line;
    },
  };
}
