import { randomUUID } from 'node:crypto';
import { readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { cachePath } from './repo-cache.ts';

interface Cache {
  dir: string;
  idleMs: number;
  bytes: number;
  packs: number;
}

const HOUR_MS = 60 * 60_000;
const MAX_IDLE_MS = 14 * 24 * HOUR_MS;
/** Every fetch adds a pack, and git searches them one by one. A fresh fetch makes one of them all. */
const MAX_PACKS = 500;

/** Removes the caches of repositories that are gone, idle or fragmented, then the least used until the rest fit. */
export async function pruneCaches(
  dataDir: string,
  known: readonly { installationId: number; id: number }[],
  maxBytes: number,
): Promise<void> {
  const wanted = new Set(known.map(({ installationId, id }) => cachePath(dataDir, installationId, id)));
  const folders = (await entriesOf(cachePath(dataDir))).map((name) => join(cachePath(dataDir), name));
  const caches: Cache[] = [];
  for (const folder of folders)
    for (const name of await entriesOf(folder)) caches.push(await measure(join(folder, name)));

  let keptBytes = 0;
  for (const { dir, idleMs, bytes, packs } of caches.sort((a, b) => a.idleMs - b.idleMs)) {
    // An unknown one may be newer than the list, or a draft.
    const isOrphan = !wanted.has(dir) && idleMs > HOUR_MS / 6;
    // One repository over the whole limit would otherwise be fetched anew for every review.
    const doesNotFit = keptBytes > 0 && keptBytes + bytes > maxBytes;
    if (isOrphan || doesNotFit || idleMs > MAX_IDLE_MS || packs > MAX_PACKS) await discard(dir);
    else keptBytes += bytes;
  }
  for (const folder of folders) await rmdir(folder).catch(() => {});
}

function entriesOf(dir: string): Promise<string[]> {
  return readdir(dir).catch(() => []);
}

async function measure(dir: string): Promise<Cache> {
  const packDir = join(dir, 'objects', 'pack');
  const names = await entriesOf(packDir);
  const [self, ...files] = await Promise.all(
    [dir, ...names.map((name) => join(packDir, name))].map((path) => stat(path).catch(() => undefined)),
  );
  return {
    dir,
    idleMs: Date.now() - (self?.mtimeMs ?? Date.now()),
    bytes: files.reduce((sum, file) => sum + (file?.size ?? 0), 0),
    packs: names.filter((name) => name.endsWith('.pack')).length,
  };
}

/** Renamed first, so that a job finds a whole cache or none. One that was using it fails and is tried again. */
async function discard(dir: string): Promise<void> {
  const doomed = `${dir}.${randomUUID()}`;
  await rename(dir, doomed).catch(() => {});
  await rm(doomed, { recursive: true, force: true, maxRetries: 3 });
}
