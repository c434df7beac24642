import { existsSync } from 'node:fs';
import { lstat, mkdir, readdir, realpath, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { dataDir } from '../../../core/data-dir.ts';
import { UserError } from '../../../core/errors.ts';

/**
 * The empty folder in which a tool starts. It is always the same one, since tools file their conversations
 * by folder. It is outside any checkout, since they load hooks and plugins from the folders above them too.
 */
export async function emptyFolder(tool: string, env: NodeJS.ProcessEnv): Promise<string> {
  const folder = join(await toolsRoot(env), tool);
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) await rm(join(folder, name), { recursive: true, force: true });
  return folder;
}

async function toolsRoot(env: NodeJS.ProcessEnv): Promise<string> {
  const uid = process.getuid?.();
  // The data folder comes first, as other users can write to the folder above a temporary one.
  for (const root of [join(dataDir(env), 'tools'), join(tmpdir(), `proofmark-tools-${uid}`)]) {
    await mkdir(root, { recursive: true, mode: 0o700 });
    const stats = await lstat(root);
    if (stats.isDirectory() && (uid === undefined || stats.uid === uid) && !isInCheckout(await realpath(root)))
      return root;
  }
  throw new UserError('An AI tool must start outside any checkout. Set PROOFMARK_DATA_DIR to such a folder.');
}

/** A home folder that is kept in git does not count, because its files are the user's own. */
function isInCheckout(dir: string): boolean {
  if (dir !== homedir() && existsSync(join(dir, '.git'))) return true;
  return dirname(dir) !== dir && isInCheckout(dirname(dir));
}
