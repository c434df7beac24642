import { readFile, stat } from 'node:fs/promises';
import { hasCode } from '../../core/errors.ts';

/** The size limit for an executable or a list. The game itself is 5 MB. */
export const MAX_INPUT_BYTES = 64 * 1024 * 1024;
export const TOO_LARGE = 'it is over the limit of 64 MB';

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** Reads a file that the operator named. Never call it with a path from a repository or its config. */
export async function readOperatorFile(path: string): Promise<Buffer> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > MAX_INPUT_BYTES) throw new Error(TOO_LARGE);
    return await readFile(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) throw new Error('there is no such file');
    throw hasCode(error, 'EACCES', 'EPERM') ? new Error('there is no permission to read it') : error;
  }
}
