import { UserError } from '../../core/errors.ts';
import type { Git } from './run.ts';
import { certainMergeBase, isCutOff, isShallow, shallowCommits, shallowError, UNSHALLOW_HINT } from './shallow.ts';

interface Branch {
  ref: string;
  sha: string;
  /** Without `refs/heads/` or the remote's name. */
  name: string;
  isRemote: boolean;
  /** Whether a remote's `HEAD` points at it. */
  isRemoteDefault: boolean;
}

export interface BranchPoint {
  sha: string;
  label: string;
}

/** The newest pushed ancestor of `head`, if there are commits on top of it. */
export async function unpushedBase(git: Git, head: string, branch: string): Promise<string | undefined> {
  const [upstream, branches, shallow] = await Promise.all([
    git.commit('@{upstream}'),
    listBranches(git),
    shallowCommits(git),
  ]);
  // A commit at which the history is cut was fetched, so it has been pushed.
  if (shallow.has(head)) return undefined;
  const remoteTips = branches.filter(({ isRemote }) => isRemote).map(({ sha }) => sha);
  const pushed = upstream ? [upstream, ...remoteTips] : remoteTips;
  // With no remote nothing is pushed, and the branch's own commits are the ones that count.
  if (pushed.length === 0) return (await branchPoint(git, head, branch))?.sha;

  const base = await forkPoint(git, head, pushed);
  if (shallow.size === 0 || pushed.includes(head)) return base;
  // Unless the commits stand right on a pushed tip, the remote's missing history may hold some of them.
  const mayBePushed =
    !(base && pushed.includes(base)) && (await isCutOff(git, upstream ? [upstream] : pushed, [base ?? head]));
  if (mayBePushed || (await isCutOff(git, [head], pushed))) throw shallowError('which commits are unpushed');
  return base;
}

/** Where `head` left `develop` or the default branch, whichever is nearer, or else any other branch. */
export async function branchPoint(git: Git, head: string, branch = ''): Promise<BranchPoint | undefined> {
  const branches = await listBranches(git);
  const defaultName = defaultBranch(branches);
  if (branch === defaultName) return undefined;

  const others = branches.filter(({ name, ref }) => name !== branch && ref !== `refs/remotes/${branch}`);
  let nearest: (BranchPoint & { ahead: number }) | undefined;
  for (const { ref, sha: tip } of others.filter(({ name }) => name === 'develop' || name === defaultName)) {
    const name = ref.replace(/^refs\/\w+\//, '');
    const sha = await certainMergeBase(git, { sha: tip, name }, head);
    if (!sha) continue;
    const ahead = Number(await git.text(['rev-list', '--count', `${sha}..${head}`]));
    if (!nearest || ahead < nearest.ahead) nearest = { sha, ahead, label: `against ${name}` };
  }
  if (nearest) return nearest.ahead > 0 ? nearest : undefined;
  // The branch that it really left may be one that was not fetched.
  if (await isShallow(git)) throw unknownStart(UNSHALLOW_HINT);

  const sha = await forkPoint(
    git,
    head,
    others.map(({ ref }) => ref),
  );
  return sha ? { sha, label: 'since its fork point' } : undefined;
}

/** Call this before taking "no branch point" to mean "no commits of its own". It throws if the clone lacks the proof. */
export async function requireFullHistory(git: Git): Promise<void> {
  if (await isShallow(git)) throw unknownStart(UNSHALLOW_HINT);
  const branches = await listBranches(git);
  if (defaultBranch(branches)) return;
  const refspecs = await git.lines(['config', '--get-regexp', '^remote\\..+\\.fetch$'], { okCodes: [1] });
  const isSingleBranch = refspecs.length > 0 && !refspecs.some((refspec) => refspec.includes('*'));
  if (isSingleBranch || branches.length === 0) throw unknownStart('This clone lacks the default branch: fetch it.');
}

function unknownStart(hint: string): UserError {
  return new UserError(
    `Cannot tell where the change begins. ${hint} Or name the change with --base, --commit or --all.`,
  );
}

function defaultBranch(branches: readonly Branch[]): string | undefined {
  return (
    branches.find(({ isRemoteDefault }) => isRemoteDefault)?.name ??
    ['main', 'master', 'trunk'].find((name) => branches.some((other) => other.name === name))
  );
}

/** The newest commit that `head` shares with any of `refs`, unless that is `head` itself. */
async function forkPoint(git: Git, head: string, refs: readonly string[]): Promise<string | undefined> {
  if (refs.length === 0) return undefined;
  const input = [head, ...refs.map((ref) => `^${ref}`), ''].join('\n');
  const commits = await git.lines(['rev-list', '--boundary', '--stdin'], { input });
  const shared = commits.filter((line) => line.startsWith('-')).map((line) => line.slice(1));
  if (shared.length <= 1) return shared[0];
  // After a merge from another branch several are shared. An ancestor of another would bring in foreign commits.
  const newest = await git.lines(['merge-base', '--independent', ...shared]);
  const firstParents = new Set(await git.lines(['rev-list', '--first-parent', `-${commits.length}`, head]));
  return newest.find((sha) => firstParents.has(sha)) ?? newest[0];
}

async function listBranches(git: Git): Promise<Branch[]> {
  const rows = await git.lines([
    'for-each-ref',
    '--format=%(refname) %(objectname) %(symref)',
    'refs/heads',
    'refs/remotes',
  ]);
  const refs = rows.map((row) => row.split(' '));
  const remoteDefaults = new Set(refs.map(([, , target]) => target));
  return refs
    .filter(([, , target]) => !target)
    .map(([ref = '', sha = '']) => ({
      ref,
      sha,
      name: ref.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, ''),
      isRemote: ref.startsWith('refs/remotes/'),
      isRemoteDefault: remoteDefaults.has(ref),
    }));
}
