import type { Change } from '../../core/change.ts';
import { MAX_FILES } from '../../core/limits.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { describeFiles } from './changed-files.ts';
import { commitSource } from './commit-source.ts';
import { ensureBlobs, type ObjectStore } from './objects.ts';
import { type DiffEntry, isRegularFile, parseRawDiff, RAW_DIFF_FLAGS, SUBMODULE_MODE } from './raw-diff.ts';

export interface CommitRange {
  /** Absent when everything counts as new. */
  baseSha?: string;
  headSha: string;
}

export async function readCommitChange(
  store: ObjectStore,
  { baseSha, headSha }: CommitRange,
  ignore: readonly string[],
  isAuthorTrusted?: () => Promise<boolean>,
): Promise<Change> {
  const entries = await diffCommits(store, baseSha ?? (await store.git.emptyTree()), headSha);
  const known = (side: keyof DiffEntry) => entries.flatMap((entry) => entry[side] ?? []);
  const base = new Snapshot(baseSha ? commitSource(store, baseSha, known('base')) : NO_FILES);
  const head = new Snapshot(commitSource(store, headSha, known('head')));
  const prefetch = (needed: DiffEntry[]): Promise<unknown> => {
    const blobs = needed.flatMap((entry) => [entry.base, entry.head]).filter(isRegularFile);
    return ensureBlobs(
      store,
      blobs.map(({ oid }) => oid),
    );
  };
  const sides = { base, head, isAuthorTrusted };
  const files = await describeFiles(entries, sides, { ignore, prefetch: store.fetchBlobs && prefetch });
  return { baseSha, headSha, files, ...sides };
}

/** Exact renames need no content. Edited ones do, and a blobless cache has to fetch it first. */
async function diffCommits(store: ObjectStore, base: string, head: string): Promise<DiffEntry[]> {
  const diff = async (renames: string): Promise<DiffEntry[]> =>
    parseRawDiff(await store.git.fields(['diff-tree', '-r', ...RAW_DIFF_FLAGS, renames, base, head]));

  const entries = await diff('-M100%');
  const added = entries.flatMap((entry) => (entry.base ? [] : (entry.head ?? [])));
  const deleted = entries.flatMap((entry) => (entry.head ? [] : (entry.base ?? [])));
  if (added.length === 0 || deleted.length === 0 || added.length + deleted.length > 2 * MAX_FILES) return entries;
  const candidates = [...added, ...deleted].filter(({ mode }) => mode !== SUBMODULE_MODE);
  await ensureBlobs(
    store,
    candidates.map(({ oid }) => oid),
  );
  return diff('-M');
}
