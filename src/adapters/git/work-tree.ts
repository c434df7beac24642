import { copyFile, lstat, stat, utimes } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Change, ChangedFile } from '../../core/change.ts';
import { compareText } from '../../core/collections.ts';
import { hasCode, UserError } from '../../core/errors.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { describeFiles } from './changed-files.ts';
import { commitSource } from './commit-source.ts';
import { diskSource } from './disk-source.ts';
import { filteredPaths, withoutFilters } from './filters.ts';
import { type DiffEntry, isRegularFile, parseRawDiff, RAW_DIFF_FLAGS, SYMLINK_MODE } from './raw-diff.ts';
import { Git, GitError } from './run.ts';
import { withTempDir } from './temp-dir.ts';

/** The checkout that holds `dir`, opened at its top. */
export async function openCheckout(dir: string): Promise<Git> {
  try {
    const top = await new Git(dir, { userConfig: true }).text(['rev-parse', '--show-toplevel']);
    return new Git(top, { userConfig: true });
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const isOutside = /not a git repository|must be run in a work tree/.test(error.message);
    throw new UserError(isOutside ? `${dir} is not inside a git checkout.` : error.message);
  }
}

/** The same, or nothing where there is no checkout or no git. A checkout that git refuses to open is an error. */
export function findCheckout(dir: string): Promise<Git | undefined> {
  return openCheckout(dir).catch((error: unknown) => {
    if (error instanceof UserError && /is not inside a git checkout\.$|^git is not installed/.test(error.message))
      return undefined;
    throw error;
  });
}

/** The top of the checkout that holds `dir`, or else `dir`: for what needs no checkout, nor even git. */
export function projectRoot(dir: string): Promise<string> {
  return openCheckout(dir).then(
    (git) => git.dir,
    () => dir,
  );
}

/**
 * The tracked files as they are on disk, and the untracked ones that git does not ignore.
 * A file under a clean filter is listed but cannot be read, so no check and no model sees its text.
 */
export function workTreeSnapshot(git: Git): Snapshot {
  const list = async (): Promise<string[]> => {
    const [listed, deleted] = await Promise.all([
      git.fields(['ls-files', '-z', '--cached', '--others', '--exclude-standard']),
      git.fields(['ls-files', '-z', '--deleted']),
    ]);
    const paths = new Set(listed.map((path) => path.replace(/\/$/, '')));
    for (const path of deleted) paths.delete(path);
    return [...paths];
  };
  const disk = diskSource(git.dir, list);
  return new Snapshot({
    list,
    async read(paths, maxBytes) {
      const files = await disk.read(paths, maxBytes);
      for (const path of await filteredPaths(git, [...files.keys()])) files.delete(path);
      return files;
    },
  });
}

/** From a commit to what is on disk now. Writes nothing to the repository. */
export async function readWorkTreeChange(
  git: Git,
  baseSha: string | undefined,
  ignore: readonly string[],
): Promise<Change> {
  const entries = await diffWorkTree(git, baseSha ?? (await git.emptyTree()));
  const known = entries.flatMap((entry) => entry.base ?? []);
  const base = new Snapshot(baseSha ? commitSource({ git }, baseSha, known) : NO_FILES);
  const head = workTreeSnapshot(git);
  const filtered = await filteredPaths(
    git,
    entries
      .map((entry) => entry.head ?? entry.base)
      .filter(isRegularFile)
      .map(({ path }) => path),
  );
  const isFiltered = (entry: DiffEntry): boolean => filtered.has(pathOf(entry));
  const described = await describeFiles(
    entries.filter((entry) => !isFiltered(entry)),
    { base, head },
    { ignore },
  );
  const files = [...described, ...entries.filter(isFiltered).map(filteredFile)];
  return { baseSha, files: files.sort((a, b) => compareText(a.path, b.path)), base, head };
}

function pathOf({ base, head }: DiffEntry): string {
  return (head ?? base)?.path ?? '';
}

function filteredFile(entry: DiffEntry): ChangedFile {
  const [path, basePath] = [pathOf(entry), entry.base?.path];
  const status = !entry.head ? 'deleted' : !basePath ? 'added' : basePath === path ? 'modified' : 'renamed';
  return { path, basePath, status, exclusion: 'filtered', readable: false, plainDiff: false, hunks: [] };
}

/** Untracked files go into a copy of the index, so that git also sees a rename that was never staged. */
async function diffWorkTree(git: Git, base: string): Promise<DiffEntry[]> {
  const diff = async (env: Record<string, string> = {}): Promise<DiffEntry[]> => {
    const config = { ...(await withoutFilters(git)), 'diff.autoRefreshIndex': 'true', 'diff.orderFile': '/dev/null' };
    return parseRawDiff(await git.fields(['diff', ...RAW_DIFF_FLAGS, '-M', base, '--'], { env, config }));
  };
  const others = await git.fields(['ls-files', '-z', '--others', '--exclude-standard']);
  // A nested repository is listed as a folder.
  const untracked = others.filter((path) => !path.endsWith('/'));
  if (untracked.length === 0) return diff();

  const [index, emptyBlob] = await Promise.all([
    git.text(['rev-parse', '--git-path', 'index']),
    git.text(['hash-object', '--stdin']),
  ]);
  return withTempDir(async (dir) => {
    const env = { GIT_INDEX_FILE: join(dir, 'index') };
    await copyIndex(resolve(git.dir, index), env.GIT_INDEX_FILE);
    const rows = untracked.map(async (path) => {
      const stats = await lstat(join(git.dir, path)).catch(() => undefined);
      return `${stats?.isSymbolicLink() ? SYMLINK_MODE : '100644'} ${emptyBlob}\t${path}\0`;
    });
    const input = (await Promise.all(rows)).join('');
    await git.bytes(['update-index', '--no-split-index', '--replace', '-z', '--index-info'], {
      env,
      input,
      config: await withoutFilters(git),
    });
    return diff(env);
  });
}

async function copyIndex(from: string, to: string): Promise<void> {
  try {
    await copyFile(from, to);
    // Git compares this time with each entry's to notice an edit made in the same instant as the entry.
    const { atime, mtime } = await stat(from);
    await utimes(to, atime, mtime);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
  }
}
