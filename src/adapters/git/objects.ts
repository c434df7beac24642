import type { StoredFile } from '../../core/snapshot.ts';
import { SNIFF_BYTES } from '../../core/text.ts';
import type { Git } from './run.ts';

/** A repository's objects. A blobless cache also knows how to fetch those that it lacks. */
export interface ObjectStore {
  git: Git;
  fetchBlobs?(oids: string[]): Promise<void>;
}

/** The size of each blob. Those that are missing are fetched first, in one request. */
export async function ensureBlobs(store: ObjectStore, oids: readonly string[]): Promise<Map<string, number>> {
  const wanted = [...new Set(oids)];
  let sizes = await blobSizes(store.git, wanted);
  if (sizes.size < wanted.length && store.fetchBlobs) {
    await store.fetchBlobs(wanted.filter((oid) => !sizes.has(oid)));
    sizes = await blobSizes(store.git, wanted);
  }
  const missing = wanted.find((oid) => !sizes.has(oid));
  if (missing) throw new Error(`the repository lacks the object ${missing}`);
  return sizes;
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
