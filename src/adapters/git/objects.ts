import type { StoredFile } from '../../core/snapshot.ts';
import { SNIFF_BYTES } from '../../core/text.ts';
import type { Git } from './run.ts';

/** A repository's objects. A blobless cache also knows how to fetch those that it lacks. */
export interface ObjectStore {
  git: Git;
  fetchBlobs?(oids: string[]): Promise<void>;
}

/** A store serves one job or command, in which a blob is often asked for twice: to fetch it, and to read it. */
const knownSizes = new WeakMap<ObjectStore, Map<string, number>>();

/** The size of each blob. Those that are missing are fetched first, in one request. */
export async function ensureBlobs(store: ObjectStore, oids: readonly string[]): Promise<Map<string, number>> {
  const known = knownSizes.get(store) ?? new Map<string, number>();
  knownSizes.set(store, known);
  const lookUp = async (wanted: readonly string[]): Promise<string[]> => {
    for (const [oid, size] of await blobSizes(store.git, wanted)) known.set(oid, size);
    return wanted.filter((oid) => !known.has(oid));
  };
  let missing = await lookUp([...new Set(oids)].filter((oid) => !known.has(oid)));
  if (missing.length > 0 && store.fetchBlobs) {
    await store.fetchBlobs(missing);
    missing = await lookUp(missing);
  }
  if (missing.length > 0) throw new Error(`the repository lacks the object ${missing[0]}`);
  return new Map(oids.map((oid) => [oid, known.get(oid) ?? 0]));
}

export async function readBlobs(
  store: ObjectStore,
  oids: readonly string[],
  maxBytes: number,
): Promise<Map<string, StoredFile>> {
  const sizes = [...(await ensureBlobs(store, oids))];
  const small = sizes.filter(([, size]) => size <= maxBytes);
  const blobs = new Map<string, StoredFile>();
  if (small.length > 0) {
    const input = small.map(([oid]) => `${oid}\n`).join('');
    const output = await store.git.bytes(['cat-file', '--batch'], { input });
    let offset = 0;
    for (const [oid, size] of small) {
      const start = output.indexOf('\n', offset) + 1;
      // The cache can be pruned while a job uses it.
      if (output.toString('latin1', offset, start) !== `${oid} blob ${size}\n`)
        throw new Error(`the repository lacks the object ${oid}`);
      // A copy, so that one cached file does not keep its whole batch alive.
      blobs.set(oid, { size, bytes: new Uint8Array(output.subarray(start, start + size)) });
      offset = start + size + 1;
    }
  }
  for (const [oid, size] of sizes.filter(([, size]) => size > maxBytes)) {
    const start = await store.git.bytes(['cat-file', 'blob', oid], { stopAfterBytes: SNIFF_BYTES });
    blobs.set(oid, { size, bytes: new Uint8Array(start.subarray(0, SNIFF_BYTES)) });
  }
  return blobs;
}

async function blobSizes(git: Git, oids: readonly string[]): Promise<Map<string, number>> {
  if (oids.length === 0) return new Map();
  const rows = await git.lines(['cat-file', '--batch-check'], { input: `${oids.join('\n')}\n` });
  return new Map(
    rows.flatMap((row) => {
      const [oid = '', type, size] = row.split(' ');
      return type === 'blob' ? [[oid, Number(size)]] : [];
    }),
  );
}
