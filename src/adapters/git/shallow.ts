import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { hasCode, UserError } from '../../core/errors.ts';
import type { Git } from './run.ts';

export const UNSHALLOW_HINT =
  'This clone is shallow: run `git fetch --unshallow`, or set `fetch-depth: 0` in actions/checkout.';

export function shallowError(unknown: string): UserError {
  return new UserError(`Cannot tell ${unknown}. ${UNSHALLOW_HINT}`);
}

/** The parents that a commit records. Git's other commands hide them where a shallow clone's history is cut. */
export async function recordedParents(git: Git, sha: string): Promise<string[]> {
  const [header = ''] = (await git.text(['cat-file', 'commit', sha])).split('\n\n', 1);
  return header.split('\n').flatMap((line) => (line.startsWith('parent ') ? line.slice('parent '.length) : []));
}

/** The commits at which the history is cut. There are none in a full clone. */
export async function shallowCommits(git: Git): Promise<Set<string>> {
  const path = resolve(git.dir, await git.text(['rev-parse', '--git-path', 'shallow']));
  try {
    return new Set((await readFile(path, 'utf8')).split('\n').filter(Boolean));
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return new Set();
    throw error;
  }
}

export async function isShallow(git: Git): Promise<boolean> {
  return (await shallowCommits(git)).size > 0;
}

/** Whether the history of `tips` is cut anywhere outside that of `bases`. */
export async function isCutOff(git: Git, tips: readonly string[], bases: readonly string[]): Promise<boolean> {
  const shallow = await shallowCommits(git);
  if (shallow.size === 0) return false;
  const input = [...tips, ...bases.map((base) => `^${base}`), ''].join('\n');
  for (const sha of await git.lines(['rev-list', '--stdin'], { input })) {
    // A first commit is listed as shallow too, if the clone's depth just reaches it.
    if (shallow.has(sha) && (await recordedParents(git, sha)).length > 0) return true;
  }
  return false;
}

/** The merge base that a full clone would find, if the two have one. It throws where the missing history could hold another. */
export async function certainMergeBase(
  git: Git,
  base: { sha: string; name: string },
  head: string,
): Promise<string | undefined> {
  const found = await git.mergeBase(base.sha, head);
  // Where one is an ancestor of the other, no commit can be a nearer one.
  if (found === base.sha || found === head) return found;
  if (await isCutOff(git, [base.sha, head], found ? [found] : []))
    throw shallowError(`where the change left ${base.name}`);
  return found;
}
