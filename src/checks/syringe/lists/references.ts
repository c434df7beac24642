import { basename } from 'node:path';
import { messageOf } from '../../../core/errors.ts';
import type { Snapshot } from '../../../core/snapshot.ts';
import { plural } from '../../../core/words.ts';
import type { SyringeConfig } from '../config.ts';
import type { ListedHook } from '../hook.ts';
import { isFolder, MAX_INPUT_BYTES, readOperatorFile, TOO_LARGE } from '../operator-file.ts';
import type { Project } from '../project.ts';
import type { Scanner } from '../source/scan.ts';
import type { HookList } from './formats.ts';
import { ownDllIn } from './ownership.ts';

const LOG_NAME = 'HookAnalysis.log';
const LOG_PATH = /(?:^|\/)HookAnalysis\.(?:log|txt)$/i;

export function configuredLists({ references }: SyringeConfig): string[] {
  return references.map((path) => path.replaceAll('\\', '/').replace(/^\.\//, ''));
}

/** Other extensions' hooks, from the repository and the operator's lists `onDisk`. A list that fails is named. */
export async function loadReferences(
  head: Snapshot,
  project: Project,
  config: SyringeConfig,
  scanner: Scanner,
  onDisk: string[],
) {
  const configured = configuredLists(config);
  const found = (await head.paths()).filter((path) => LOG_PATH.test(path) && !project.isIgnored(path));
  // The log is also read by its usual name, since git often ignores logs and so does not list it.
  const stored = await head.files([...new Set([...configured, ...found, LOG_NAME])], MAX_INPUT_BYTES);
  if (configured.length + stored.size + project.lists.length + onDisk.length === 0)
    return { hooks: [], notes: [], failures: [] };
  const { listInSource, readList } = await import('./formats.ts');
  const fromRepository = (path: string): HookList => {
    const file = stored.get(path);
    if (!file) throw new Error('there is no such file in the repository');
    if (file.size > MAX_INPUT_BYTES) throw new Error(TOO_LARGE);
    return readList(path, file.bytes, scanner);
  };
  const fromDisk = async (path: string): Promise<HookList> =>
    (await isFolder(path))
      ? (await import('./source-tree.ts')).readSourceTree(path, scanner)
      : readList(path, await readOperatorFile(path), scanner);
  const readers = new Map<string, () => HookList | Promise<HookList>>([
    ...[...configured, ...stored.keys()].map((path) => [path, () => fromRepository(path)] as const),
    ...project.lists.map((file) => [file.path, () => listInSource(file)] as const),
    ...onDisk.map((path) => [path, () => fromDisk(path)] as const),
  ]);

  const hooks = new Map<string, ListedHook>();
  const own = new Set<string>();
  const notes: string[] = [];
  const failures: string[] = [];
  for (const [path, read] of readers) {
    // A report may be public, so it must not show the operator's folders.
    const name = onDisk.includes(path) ? basename(path) : path;
    try {
      const list = await read();
      const ownDll = ownDllIn(list.hooks, { ...project.identity, dll: config.dll });
      if (ownDll) own.add(ownDll);
      for (const hook of list.hooks) {
        if (hook.owner !== ownDll)
          hooks.set(`${hook.owner} ${hook.address} ${hook.size} ${hook.name}`.toLowerCase(), hook);
      }
      const [first] = list.unreadLines;
      if (first)
        notes.push(`Could not read ${plural(list.unreadLines.length, 'line')} of \`${name}\`, first line ${first}.`);
    } catch (error) {
      failures.push(`the hook list \`${name}\` yields no hooks: ${messageOf(error)}`);
    }
  }
  const others = [...hooks.values()];
  if (others.length > 0 || own.size > 0) notes.unshift(summary(others, own));
  return { hooks: others, notes, failures };
}

function summary(hooks: readonly ListedHook[], own: ReadonlySet<string>): string {
  const quoted = (names: Iterable<string>): string => [...new Set(names)].map((name) => `\`${name}\``).join(', ');
  return [
    hooks.length > 0 && `Compared with ${plural(hooks.length, 'hook')} of ${quoted(hooks.map(({ owner }) => owner))}.`,
    own.size > 0 && `The entries of ${quoted(own)} are taken for this project's own.`,
  ]
    .filter(Boolean)
    .join(' ');
}
