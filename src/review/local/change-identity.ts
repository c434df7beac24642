import { createHash } from 'node:crypto';
import * as z from 'zod';
import type { RangeFlags } from '../../adapters/git/local-range.ts';
import type { Git } from '../../adapters/git/run.ts';
import type { Change } from '../../core/change.ts';
import { chunks } from '../../core/collections.ts';
import { digest } from '../../core/hash.ts';
import { READ_BATCH } from '../../core/snapshot.ts';

/** A checkout has no pull request by which to know a change again, so these stand in for one. They are stored. */
export const identitySchema = z.object({
  /** A digest of both sides, which any edit changes. */
  content: z.string(),
  /** The head's branch. It is empty for a head that is none. */
  branch: z.string(),
  /** How the flags chose the base. It is empty if they did not. */
  range: z.string(),
  baseSha: z.string().optional(),
  /** The head's commit, or the one under the work tree. */
  tipSha: z.string().optional(),
});

export type ChangeIdentity = z.infer<typeof identitySchema>;

export async function identifyChange(git: Git, flags: RangeFlags, change: Change): Promise<ChangeIdentity> {
  const { baseSha, headSha } = change;
  const [checkedOut, head] = await Promise.all([git.commit('HEAD'), headSha ?? workTreeHashes(change)]);
  const tipSha = headSha ?? checkedOut;
  const branch = flags.commit !== undefined && tipSha !== checkedOut ? '' : await branchOf(git, flags.head);
  return { content: digest([baseSha, head]), branch, range: rangeOf(flags, baseSha), baseSha, tipSha };
}

/** Whether `current` is the change that `earlier` was, perhaps since edited, committed or rebased. */
export async function isSameChange(git: Git, earlier: ChangeIdentity, current: ChangeIdentity): Promise<boolean> {
  if (earlier.content === current.content) return true;
  if (earlier.branch !== current.branch) return false;
  if (earlier.range !== current.range && earlier.baseSha !== current.baseSha) return false;
  if (current.branch) return true;
  // With no branch, only descent ties two heads together. The earlier commit may have been pruned.
  const earlierTip = earlier.tipSha && (await git.commit(earlier.tipSha));
  return !!earlierTip && !!current.tipSha && (await git.mergeBase(earlierTip, current.tipSha)) === earlierTip;
}

function rangeOf({ base, commit, all }: RangeFlags, baseSha = ''): string {
  if (commit !== undefined) return `commit after ${baseSha}`;
  if (all) return 'all';
  return base === undefined ? '' : `against ${base}`;
}

async function branchOf(git: Git, head = 'HEAD'): Promise<string> {
  if (head === 'HEAD') return git.text(['branch', '--show-current']);
  const args = ['rev-parse', '--quiet', '--verify', '--symbolic-full-name', '--end-of-options', head];
  return /^refs\/(?:heads|remotes)\/(.+)/.exec(await git.text(args, { okCodes: [1] }))?.[1] ?? '';
}

async function workTreeHashes({ files, head }: Change): Promise<string[]> {
  const hashes: string[] = [];
  for (const paths of chunks(
    files.map(({ path }) => path),
    READ_BATCH,
  )) {
    const stored = await head.files(paths);
    for (const path of paths) {
      const file = stored.get(path);
      hashes.push(digest([path, file?.size, file && createHash('sha256').update(file.bytes).digest('hex')]));
    }
  }
  return hashes;
}
