import type { FileSource, StoredFile } from '../../core/snapshot.ts';
import { ensureBlobs, type ObjectStore, readBlobs } from './objects.ts';
import { isRegularFile, type TreeEntry } from './raw-diff.ts';

/** The files of a commit. `known` entries spare it listing the whole tree just to read a diff's files. */
export function commitSource(store: ObjectStore, sha: string, known: readonly TreeEntry[] = []): FileSource {
  const byPath = (entries: readonly TreeEntry[]): Map<string, TreeEntry> =>
    new Map(entries.map((entry) => [entry.path, entry]));
  const knownEntries = byPath(known);
  let wholeTree: Promise<Map<string, TreeEntry>> | undefined;

  const listTree = async (paths: readonly string[]): Promise<Map<string, TreeEntry>> => {
    const rows = await store.git.fields(['ls-tree', '-r', '-z', '--full-tree', sha, '--', ...paths]);
    return byPath(rows.map(parseTreeRow));
  };
  const allEntries = (): Promise<Map<string, TreeEntry>> => {
    wholeTree ??= listTree([]);
    return wholeTree;
  };

  return {
    list: async () => [...(await allEntries()).keys()],

    async prefetch(paths) {
      if (!store.fetchBlobs) return;
      const tree = await allEntries();
      const entries = paths.map((path) => tree.get(path)).filter(isRegularFile);
      await ensureBlobs(
        store,
        entries.map(({ oid }) => oid),
      );
    },

    async read(paths, maxBytes) {
      const unknown = paths.filter((path) => !knownEntries.has(path) && isTreePath(path));
      const listed = unknown.length === 0 ? undefined : await (wholeTree ?? listTree(unknown));
      const entries = paths.map((path) => knownEntries.get(path) ?? listed?.get(path)).filter(isRegularFile);
      const oids = entries.map(({ oid }) => oid);
      const blobs = await readBlobs(store, oids, maxBytes);
      const files = new Map<string, StoredFile>();
      for (const { path, oid, mode } of entries) {
        const blob = blobs.get(oid);
        if (blob) files.set(path, { ...blob, executable: mode === '100755' });
      }
      return files;
    },
  };
}

/** Paths may come from reviewed content, and git refuses a whole request over one that leaves the tree. */
function isTreePath(path: string): boolean {
  return path.length < 4096 && !path.includes('\0') && path.split('/').every((part) => !/^\.{0,2}$/.test(part));
}

function parseTreeRow(row: string): TreeEntry {
  const tab = row.indexOf('\t');
  const [mode = '', , oid = ''] = row.slice(0, tab).split(' ');
  return { path: row.slice(tab + 1), mode, oid };
}
