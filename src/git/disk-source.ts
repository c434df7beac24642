import { constants } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { chunks } from '../core/collections.ts';
import { hasCode } from '../core/errors.ts';
import { type FileSource, READ_BATCH, type StoredFile } from '../core/snapshot.ts';
import { SNIFF_BYTES } from '../core/text.ts';

/** The files under `root`. A path that leaves it, or passes through a symlink, does not exist. */
export function diskSource(root: string, list: () => Promise<string[]>): FileSource {
  return {
    list,
    async read(paths, maxBytes) {
      const realRoot = await realpath(root);
      const files = new Map<string, StoredFile>();
      for (const batch of chunks(paths, READ_BATCH)) {
        await Promise.all(
          batch.map(async (path) => {
            const file = await readRegularFile(realRoot, path, maxBytes);
            if (file) files.set(path, file);
          }),
        );
      }
      return files;
    },
  };
}

async function readRegularFile(root: string, path: string, maxBytes: number): Promise<StoredFile | undefined> {
  const fullPath = join(root, path);
  if (!fullPath.startsWith(join(root, sep)) || path.includes('\0')) return undefined;
  try {
    if ((await realpath(fullPath)) !== fullPath) return undefined;
    // Without O_NONBLOCK, opening a named pipe waits for a writer.
    const handle = await open(fullPath, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      const stats = await handle.stat();
      if (!stats.isFile()) return undefined;
      const executable = process.platform === 'win32' ? undefined : (stats.mode & 0o100) !== 0;
      if (stats.size <= maxBytes) return { size: stats.size, executable, bytes: await handle.readFile() };
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(SNIFF_BYTES));
      return { size: stats.size, executable, bytes: buffer.subarray(0, bytesRead) };
    } finally {
      await handle.close();
    }
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'ENXIO')) return undefined;
    throw error;
  }
}
