// GitHub ties check runs to commits, and the latest of a name counts: https://github.com/dcoapp/app/issues/307
// So a commit has one verdict, however many pull requests have it as their head.

import { isReviewed, latestRun, type ReviewedRun, type Run } from '../adapters/db/runs.ts';
import type { CheckRunResult } from '../adapters/github/check-runs.ts';
import { ifAvailable, isMissing } from '../adapters/github/errors.ts';
import { type PullRequest, readPullRequest, recentPullRequests } from '../adapters/github/pulls.ts';
import { sectionsOf } from '../checks/registry.ts';
import type { Verdict } from '../core/report.ts';
import { blockButtons, summaryBody } from '../render/pull-request.ts';
import { sharedHeadNotice, sharedHeadTitle, waitingNotice } from '../render/shared-head.ts';
import { headline } from '../render/wording.ts';
import { buttonFor } from './buttons.ts';
import type { RepositoryContext } from './context.ts';

/** An open pull request on the head, or a merge group, which has no number. `run` is missing until its review begins. */
export interface Member {
  number: number | null;
  run?: Run;
}

const CONCLUSIONS: Record<Verdict, CheckRunResult['conclusion']> = {
  pass: 'success',
  fail: 'failure',
  blocked: 'action_required',
  incomplete: 'action_required',
};

const WORST_FIRST = ['fail', 'blocked', 'incomplete', 'waiting', 'pass'] as const;

export function standingOf({ run }: Member): (typeof WORST_FIRST)[number] {
  return isReviewed(run) ? run.report.verdict : 'waiting';
}

/** Of equals, the oldest pull request is taken, so that the check run does not flip between them. */
export function worstOf(members: readonly Member[]): Member | undefined {
  const rank = (member: Member): number => WORST_FIRST.indexOf(standingOf(member));
  return members.toSorted((a, b) => rank(a) - rank(b) || (a.number ?? 0) - (b.number ?? 0))[0];
}

/** The members among those that `runs`, all of one head and newest first, belong to. `own` is the job's pull request. */
export async function knownMembers(
  context: RepositoryContext,
  headSha: string,
  runs: readonly Run[],
  own?: PullRequest,
): Promise<Member[]> {
  const isShared = runs.some(({ number }) => number !== (own?.number ?? null));
  const counted = runs.flatMap(({ number, isWithdrawn }) => (isWithdrawn ? [] : (number ?? [])));
  const group = runs.find(({ groupRef }) => groupRef);
  const members: Member[] = group ? [{ number: null, run: group }] : [];
  for (const number of new Set([...counted, ...(own ? [own.number] : [])])) {
    // Where another's verdict depends on it, even the job's own pull request is read again.
    const pull = isShared ? await readUnlessDeleted(context, number) : own;
    if (pull) members.push(...(await asMember(context, headSha, pull)));
  }
  return members;
}

/** The members whose job has yet to run, so that only GitHub knows of them. They were changed a moment ago. */
export async function newMembers(
  context: RepositoryContext,
  headSha: string,
  known: readonly Member[],
): Promise<Member[]> {
  const members: Member[] = [];
  for (const pull of (await ifAvailable(recentPullRequests(context.github))) ?? []) {
    if (!known.some(({ number }) => number === pull.number)) members.push(...(await asMember(context, headSha, pull)));
  }
  return members;
}

function readUnlessDeleted({ github }: RepositoryContext, number: number): Promise<PullRequest | undefined> {
  return readPullRequest(github, number).catch((error: unknown) =>
    isMissing(error) ? undefined : Promise.reject(error),
  );
}

async function asMember({ db, ref }: RepositoryContext, headSha: string, pull: PullRequest): Promise<Member[]> {
  const { number } = pull;
  if (pull.state !== 'open' || pull.head.sha !== headSha) return [];
  const run = await latestRun(db, { repositoryId: ref.id, number });
  if (run?.headSha === headSha && run.base === pull.base.ref && run.state !== 'cancelled') return [{ number, run }];
  // A draft may never be reviewed, so nobody waits for it.
  return pull.draft ? [] : [{ number }];
}

export function ownResult({ github }: RepositoryContext, { report }: ReviewedRun): Required<CheckRunResult> {
  return {
    conclusion: CONCLUSIONS[report.verdict],
    title: headline(report),
    summary: summaryBody(report, github.url, sectionsOf(report)),
    actions: blockButtons(report),
  };
}

/** What the check run of `owner` shows when it is completed. */
export function headResult(
  context: RepositoryContext,
  owner: Run,
  worst: Member,
  members: readonly Member[],
): CheckRunResult {
  // Not `neutral` or `skipped`, which branch protection takes for a pass.
  if (!isReviewed(worst.run)) return { conclusion: 'cancelled', ...waitingNotice(worst.number) };
  const result = ownResult(context, worst.run);
  if (members.length === 1 && worst.number === owner.number) return result;
  const numbers = members.map(({ number }) => number);
  return {
    conclusion: result.conclusion,
    title: sharedHeadTitle(worst.number, result.title),
    summary: `${sharedHeadNotice(worst.number, numbers)}\n\n${result.summary}`,
    actions: result.actions.map((action) => ({ ...action, identifier: buttonFor(action.identifier, worst.number) })),
  };
}
