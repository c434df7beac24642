import { closeSync, constants, fstatSync, openSync, readSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { hasCode } from '../../core/errors.ts';
import type { FileSource, StoredFile } from '../../core/snapshot.ts';
import { SNIFF_BYTES } from '../../core/text.ts';

/**
 * The files under `root`. A path that leaves it, or passes through a symlink, does not exist.
 * Only the command line reads from disk, and synchronous calls take a third of the time there.
 */
export function diskSource(root: string, list: () => Promise<string[]>): FileSource {
  return {
    list,
    async read(paths, maxBytes) {
      const realRoot = realpathSync.native(root);
      const files = new Map<string, StoredFile>();
      for (const path of paths) {
        const file = readRegularFile(realRoot, path, maxBytes);
        if (file) files.set(path, file);
      }
      return files;
    },
  };
}

function readRegularFile(root: string, path: string, maxBytes: number): StoredFile | undefined {
  const fullPath = join(root, path);
  if (!fullPath.startsWith(join(root, sep)) || path.includes('\0')) return undefined;
  let descriptor: number | undefined;
  try {
    if (realpathSync.native(fullPath) !== fullPath) return undefined;
    // Without O_NONBLOCK, opening a named pipe waits for a writer.
    descriptor = openSync(fullPath, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return undefined;
    const bytes = Buffer.alloc(stats.size <= maxBytes ? stats.size : SNIFF_BYTES);
    const executable = process.platform === 'win32' ? undefined : (stats.mode & 0o100) !== 0;
    return { size: stats.size, executable, bytes: bytes.subarray(0, readSync(descriptor, bytes)) };
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'ENXIO')) return undefined;
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
