import type { Git } from './run.ts';

interface Branch {
  ref: string;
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
  const upstream = await git.commit('@{upstream}');
  const remoteRefs = (await listBranches(git)).filter(({ isRemote }) => isRemote).map(({ ref }) => ref);
  const pushed = upstream ? [upstream, ...remoteRefs] : remoteRefs;
  // With no remote nothing is pushed, and the branch's own commits are the ones that count.
  return pushed.length > 0 ? forkPoint(git, head, pushed) : (await branchPoint(git, head, branch))?.sha;
}

/** Where `head` left `develop` or the default branch, whichever is nearer, or else any other branch. */
export async function branchPoint(git: Git, head: string, branch = ''): Promise<BranchPoint | undefined> {
  const branches = await listBranches(git);
  const defaultName =
    branches.find(({ isRemoteDefault }) => isRemoteDefault)?.name ??
    ['main', 'master', 'trunk'].find((name) => branches.some((other) => other.name === name));
  if (branch === defaultName) return undefined;

  const others = branches.filter(({ name, ref }) => name !== branch && ref !== `refs/remotes/${branch}`);
  let nearest: (BranchPoint & { ahead: number }) | undefined;
  for (const { ref } of others.filter(({ name }) => name === 'develop' || name === defaultName)) {
    const sha = await git.mergeBase(ref, head);
    if (!sha) continue;
    const ahead = Number(await git.text(['rev-list', '--count', `${sha}..${head}`]));
    if (!nearest || ahead < nearest.ahead)
      nearest = { sha, ahead, label: `against ${ref.replace(/^refs\/\w+\//, '')}` };
  }
  if (nearest) return nearest.ahead > 0 ? nearest : undefined;

  const sha = await forkPoint(
    git,
    head,
    others.map(({ ref }) => ref),
  );
  return sha ? { sha, label: 'since its fork point' } : undefined;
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
  const rows = await git.lines(['for-each-ref', '--format=%(refname) %(symref)', 'refs/heads', 'refs/remotes']);
  const refs = rows.map((row) => row.split(' '));
  const remoteDefaults = new Set(refs.map(([, target]) => target));
  return refs
    .filter(([, target]) => !target)
    .map(([ref = '']) => ({
      ref,
      name: ref.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, ''),
      isRemote: ref.startsWith('refs/remotes/'),
      isRemoteDefault: remoteDefaults.has(ref),
    }));
}
