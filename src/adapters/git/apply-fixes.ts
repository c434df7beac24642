import { chmod, chown, lstat, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { writeFileAtomically } from '../../core/atomic-write.ts';
import type { Fix } from '../../core/finding.ts';
import { diskSource } from './disk-source.ts';
import { fixBytes } from './fix-bytes.ts';

/**
 * Applies fixes to the file `path` under `root`, and returns those that went in. `reviewed` is the content
 * that they were made for: a file that has changed since is left alone, as is one behind a symlink.
 */
export async function applyFixes<F extends Fix>(
  root: string,
  path: string,
  reviewed: Uint8Array,
  fixes: readonly F[],
): Promise<F[]> {
  const current = (await diskSource(root, async () => []).read([path], reviewed.length)).get(path);
  if (current?.size !== reviewed.length || Buffer.compare(current.bytes, reviewed) !== 0) return [];
  const { bytes, applied } = fixBytes(reviewed, fixes);
  if (bytes.equals(reviewed)) return [];

  await replaceFile(join(await realpath(root), path), bytes);
  return applied;
}

/** Keeps the file's mode and, where it can, its owner. */
export async function replaceFile(fullPath: string, bytes: Uint8Array): Promise<void> {
  const { mode, uid, gid } = await lstat(fullPath);
  await writeFileAtomically(fullPath, bytes, mode);
  // A new file belongs to us and is narrowed by the umask. Only root may give it back to another owner.
  await chown(fullPath, uid, gid).catch(() => {});
  await chmod(fullPath, mode);
}
