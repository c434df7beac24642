import { describeFiles } from '../../src/adapters/git/changed-files.ts';
import type { Change } from '../../src/core/change.ts';
import type { Check } from '../../src/core/check.ts';
import { Snapshot } from '../../src/core/snapshot.ts';
import { configSchema } from '../../src/review/config/schema.ts';

type Tree = Record<string, string | Uint8Array>;

function snapshotOf(tree: Tree) {
  const stored = (path: string) => ({
    size: Buffer.from(tree[path]!).length,
    bytes: Buffer.from(tree[path]!),
    executable: false,
  });
  return new Snapshot({
    list: async () => Object.keys(tree),
    read: async (paths) =>
      new Map(paths.filter((path) => Object.hasOwn(tree, path)).map((path) => [path, stored(path)])),
  });
}

/** The change between two trees held in memory. Renames need a real repository. */
export async function changeOf({ base = {}, head }: { base?: Tree; head: Tree }): Promise<Change> {
  const entry = (tree: Tree, path: string, oid: string) => (path in tree ? { path, mode: '100644', oid } : undefined);
  const entries = Object.keys({ ...base, ...head })
    .filter((path) => base[path] !== head[path])
    .map((path) => ({ base: entry(base, path, 'base'), head: entry(head, path, 'head') }));
  const sides = { base: snapshotOf(base), head: snapshotOf(head) };
  return { ...sides, files: await describeFiles(entries, sides, { ignore: [] }) };
}

/** Runs a check in this process, which is quicker than the sandbox and lets a failure show its stack. */
export async function runCheck(check: Check, trees: { base?: Tree; head: Tree }, { config = {}, ...input } = {}) {
  const change = await changeOf(trees);
  const parsed = configSchema.parse(config);
  if (check.skipReason(change, parsed)) return { diagnostics: [] };
  return check.run(change, {
    ...input,
    config: parsed,
    async eachFile(files, inspect) {
      const results = new Map();
      for (const file of files) results.set(file.path, structuredClone(await inspect(file)));
      return results;
    },
  });
}
