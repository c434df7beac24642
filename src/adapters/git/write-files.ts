import { lstat, mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode } from '../../core/errors.ts';
import { replaceFile } from './apply-fixes.ts';
import { filteredPaths } from './filters.ts';
import type { Git } from './run.ts';

/** Whether git ignores or filters `path`, or the way to it leads through a symlink or another repository. */
export async function isOutOfReach(git: Git, path: string): Promise<boolean> {
  for (let part = path; part !== '.'; part = dirname(part)) {
    if ((await statOf(join(git.dir, part)))?.isSymbolicLink()) return true;
    if (await statOf(join(git.dir, part, '.git'))) return true;
  }
  // This command refuses literal pathspecs. The leading `./` keeps a name from being read as magic.
  const options = { env: { GIT_LITERAL_PATHSPECS: '0' }, okCodes: [1] };
  if (await git.text(['check-ignore', '--', `./${path}`], options)) return true;
  return (await filteredPaths(git, [path])).size > 0;
}

export async function isOnDisk(git: Git, path: string): Promise<boolean> {
  return !!(await statOf(join(git.dir, path)));
}

/** Writes all of `files` to the work tree, or none. One that is not among `existing` is created and made known to git. */
export async function writeFiles(
  git: Git,
  files: ReadonlyMap<string, Uint8Array>,
  existing: ReadonlyMap<string, Uint8Array>,
): Promise<void> {
  const root = await realpath(git.dir);
  const undo: (() => Promise<void>)[] = [];
  try {
    for (const [path, bytes] of files) {
      const [fullPath, original] = [join(root, path), existing.get(path)];
      if (original) {
        await replaceFile(fullPath, bytes);
        undo.push(() => replaceFile(fullPath, original));
      } else {
        const folder = await mkdir(dirname(fullPath), { recursive: true });
        if (folder) undo.push(() => rm(folder, { recursive: true }));
        await writeFile(fullPath, bytes, { flag: 'wx' });
        undo.push(() => rm(fullPath));
      }
    }
    const created = [...files.keys()].filter((path) => !existing.has(path));
    if (created.length > 0) await git.bytes(['add', '--intent-to-add', '--', ...created]);
  } catch (error) {
    for (const step of undo.reverse()) await step();
    throw error;
  }
}

function statOf(path: string): Promise<Awaited<ReturnType<typeof lstat>> | undefined> {
  return lstat(path).catch((error: unknown) =>
    hasCode(error, 'ENOENT', 'ENOTDIR') ? undefined : Promise.reject(error),
  );
}
