import { UserError } from '../../core/errors.ts';
import { shortSha } from '../../core/words.ts';
import { branchPoint, requireFullHistory, unpushedBase } from './branch-point.ts';
import { uncommittedPaths } from './commit-files.ts';
import { filteredPaths } from './filters.ts';
import type { Git } from './run.ts';
import { certainMergeBase, isShallow, recordedParents, UNSHALLOW_HINT } from './shallow.ts';

export interface RangeFlags {
  base?: string;
  head?: string;
  commit?: string;
  all?: boolean;
}

export interface LocalRange {
  /** Absent when everything counts as new. */
  baseSha?: string;
  /** Absent for the work tree. */
  headSha?: string;
  /** What was chosen, in words that follow "Reviewed". */
  label: string;
}

const SEARCHED_COMMITS = 30;

/** The range that the flags name or, with none, the one that a developer most likely means. A range that cannot be known is an error. */
export async function chooseRange(git: Git, flags: RangeFlags): Promise<LocalRange | undefined> {
  if (flags.commit !== undefined) return singleCommit(git, await findCommit(git, flags.commit));
  const headSha = flags.head === undefined ? undefined : await requireCommit(git, flags.head);
  if (flags.all) return { headSha, label: `every file in ${flags.head ?? 'the work tree'}` };
  if (flags.base !== undefined) return against(git, flags.base, flags.head ?? 'HEAD');
  if (headSha === undefined) return currentWork(git);
  const point = await branchPoint(git, headSha, flags.head);
  if (point) return { baseSha: point.sha, headSha, label: `${flags.head} ${point.label}` };
  await requireFullHistory(git);
  return singleCommit(git, headSha);
}

async function currentWork(git: Git): Promise<LocalRange | undefined> {
  const [headSha, uncommitted, branch] = await Promise.all([
    git.commit('HEAD'),
    uncommittedPaths(git),
    git.text(['branch', '--show-current']),
  ]);
  const isDirty = uncommitted.size > 0;
  if (!headSha) return isDirty ? { label: 'uncommitted work' } : undefined;

  const unpushed = await unpushedBase(git, headSha, branch);
  if (isDirty && unpushed) return { baseSha: unpushed, label: 'uncommitted work and unpushed commits' };
  if (unpushed) return { baseSha: unpushed, headSha, label: 'unpushed commits' };
  const uncommittedWork = { baseSha: headSha, label: 'uncommitted work' };
  // A filtered file may only seem edited, so it must not keep the branch's commits from being reviewed.
  if (uncommitted.size > (await filteredPaths(git, [...uncommitted])).size) return uncommittedWork;

  const point = await branchPoint(git, headSha, branch);
  if (point)
    return { baseSha: point.sha, headSha: isDirty ? undefined : headSha, label: `${branch || 'HEAD'} ${point.label}` };
  await requireFullHistory(git);
  return isDirty ? uncommittedWork : undefined;
}

async function against(git: Git, base: string, head: string): Promise<LocalRange> {
  const [baseTip, headSha] = await Promise.all([requireCommit(git, base), requireCommit(git, head)]);
  const baseSha = await certainMergeBase(git, { sha: baseTip, name: base }, headSha);
  if (baseSha) return { baseSha, headSha, label: `${head} against ${base}` };
  throw new UserError(`${base} and ${head} have no commit in common.`);
}

async function singleCommit(git: Git, headSha: string): Promise<LocalRange> {
  const [baseSha] = await recordedParents(git, headSha);
  if (baseSha && !(await git.commit(baseSha))) {
    throw new UserError(
      `This clone is shallow, and lacks the parent of ${shortSha(headSha)}: run \`git fetch --deepen=1\`.`,
    );
  }
  return { baseSha, headSha, label: `commit ${shortSha(headSha)}` };
}

async function requireCommit(git: Git, revision: string): Promise<string> {
  const sha = await git.commit(revision);
  if (sha) return sha;
  const hint = (await isShallow(git)) ? ` ${UNSHALLOW_HINT}` : '';
  throw new UserError(`"${revision}" is not a commit, branch or tag in this repository.${hint}`);
}

async function findCommit(git: Git, text: string): Promise<string> {
  const revision = await git.commit(text);
  if (revision) return revision;
  const rows = await git.lines(['log', `-${SEARCHED_COMMITS}`, '--no-show-signature', '--format=%H %s'], {
    okCodes: [128],
  });
  const commits = rows.map((row) => ({
    sha: row.slice(0, row.indexOf(' ')),
    subject: row.slice(row.indexOf(' ') + 1),
  }));
  const matches = commits.filter(({ subject }) => subject.toLowerCase().includes(text.toLowerCase()));
  if (matches[0] && matches.length === 1) return matches[0].sha;

  const problem =
    matches.length > 1
      ? `"${text}" matches ${matches.length} commits. Name one of them:`
      : `"${text}" is no revision, and matches none of the last ${SEARCHED_COMMITS} subjects:`;
  const candidates = (matches.length > 1 ? matches : commits).map(
    ({ sha, subject }) => `  ${shortSha(sha)} ${subject}`,
  );
  throw new UserError([problem, ...candidates].join('\n'));
}
