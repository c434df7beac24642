import { randomUUID } from 'node:crypto';
import { lstat, mkdir, readdir, rename, rm, rmdir, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, ignoring, UserError } from '../../../core/errors.ts';

export const STORE = '.workflow/issues';

const HEARTBEAT_MS = 2000;
const STALE_MS = 15_000;

/** Creates a folder of the store. Symlinks are refused, because a checkout could use one to redirect our writes. */
export async function storeFolder(root: string, below = ''): Promise<string> {
  let dir = root;
  for (const name of `${STORE}/${below}`.split('/').filter(Boolean)) {
    dir = join(dir, name);
    await mkdir(dir).catch(ignoring('EEXIST'));
    if (!(await lstat(dir)).isDirectory()) throw new UserError(`${dir} must be a folder, and not a file or a symlink.`);
  }
  return dir;
}

/**
 * Runs `work` while no other process holds the lock `name`. The lock is a folder with one file named for its holder,
 * and is put in place by a rename, so removing a dead holder's file cannot remove its successor's lock.
 * proper-lockfile has that race: https://github.com/moxystudio/node-proper-lockfile/issues/121
 */
export async function withLock<T>(root: string, name: string, work: () => Promise<T>): Promise<T> {
  const lock = join(await storeFolder(root), `.${name}.lock`);
  const holder = randomUUID();
  while (!(await take(lock, holder))) {
    await breakIfStale(lock);
    await sleep(10 + Math.random() * 40);
  }
  const beat = setInterval(() => utimes(join(lock, holder), new Date(), new Date()).catch(() => {}), HEARTBEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(beat);
    await rm(join(lock, holder), { force: true });
    await rmdir(lock).catch(ignoring('ENOENT', 'ENOTEMPTY', 'EEXIST'));
  }
}

async function take(lock: string, holder: string): Promise<boolean> {
  const draft = `${lock}.${holder}`;
  await mkdir(draft);
  try {
    await writeFile(join(draft, holder), '');
    await rename(draft, lock);
    return true;
  } catch (error) {
    if (hasCode(error, 'ENOTEMPTY', 'EEXIST')) return false;
    throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function breakIfStale(lock: string): Promise<void> {
  for (const holder of (await readdir(lock).catch(ignoring('ENOENT'))) ?? []) {
    const stats = await lstat(join(lock, holder)).catch(ignoring('ENOENT'));
    if (stats && Math.abs(Date.now() - stats.mtimeMs) > STALE_MS)
      await rm(join(lock, holder), { recursive: true, force: true });
  }
}
