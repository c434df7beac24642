import { rulingOn } from '../../adapters/db/decisions.ts';
import { loadFindings } from '../../adapters/db/findings.ts';
import { countedSharedRuns } from '../../adapters/db/heads.ts';
import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import {
  createRun,
  isReviewed,
  latestReviewedRun,
  latestRun,
  type Run,
  runsOfHead,
  saveReport,
  unpublishedRuns,
} from '../../adapters/db/runs.ts';
import type { ReviewRequest } from '../../adapters/db/schema/reviews.ts';
import { AccessGone, isMissing } from '../../adapters/github/errors.ts';
import { readPullRequest } from '../../adapters/github/pulls.ts';
import { toFinding } from '../../core/finding.ts';
import { isUnfinished } from '../../core/report.ts';
import { memoryOf } from '../../review/model/memory.ts';
import { orGiveUp, unfinishedReport } from '../attempts.ts';
import { cancelRun, publishCheckRun } from '../check-run.ts';
import { resumeCommands } from '../commands/jobs.ts';
import type { JobContext } from '../context.ts';
import { withRepository } from '../repository.ts';
import { pullRequestJob, type SubjectPayload } from '../specs.ts';
import { isCurrent, type PullContext, pullContext } from './context.ts';
import { continueFixLoop } from './fix-loop.ts';
import { publish, publishCheck } from './publish.ts';
import { reviewRun } from './review.ts';

const RECHECK_DELAYS_MS = [2000, 5000, 15_000];

/** Brings one pull request up to date, whatever event pointed at it. With nothing to do, it writes nothing. */
export function runPullRequestJob(job: JobContext, payload: SubjectPayload): Promise<void> {
  return withRepository(job, payload.repository, async (repository) => {
    const pull = await readPullRequest(repository.github, payload.number).catch((error: unknown) => {
      // A first 404 can be GitHub lagging behind its webhook.
      const isGone = job.isLastAttempt && isMissing(error);
      throw isGone ? new AccessGone('the pull request is gone, or pull requests are switched off') : error;
    });
    const context = pullContext(repository, pull);
    await orGiveUp(
      job,
      () => converge(context),
      (cause) => giveUp(context, cause),
    );
    await recheckIfBehind(context, payload);
  });
}

async function converge(context: PullContext): Promise<void> {
  await resumeCommands(context);
  await endOutdatedRuns(context);
  const run = await runToPublish(context);
  if (!run) return;
  const reviewed = isReviewed(run) ? run : await reviewRun(context, run);
  if (!reviewed) return;
  if (await publish(context, reviewed)) await continueFixLoop(context, reviewed);
}

/** Leaves no check run hanging on an earlier head, and no verdict on a head that others still have. */
async function endOutdatedRuns(context: PullContext): Promise<void> {
  const { db, subject, pull } = context;
  for (const run of await unpublishedRuns(db, subject)) {
    if (isReviewed(run)) {
      if (!isCurrent(run, pull)) await publishCheck(context, run, { isReplaced: true });
    } else if (pull.state !== 'open') await cancelRun(context, run, 'The pull request was closed first.');
    else if (!isCurrent(run, pull)) await cancelRun(context, run, 'The pull request changed first.');
  }
  for (const run of await countedSharedRuns(db, subject)) {
    if (pull.state !== 'open' || !isCurrent(run, pull)) await publishCheckRun(context, run);
  }
}

/** The latest run, if it is about the pull request as it stands. */
async function currentRun({ db, subject, pull }: PullContext): Promise<Run | undefined> {
  const latest = await latestRun(db, subject);
  return latest && latest.state !== 'cancelled' && isCurrent(latest, pull) ? latest : undefined;
}

/** The run whose verdict the pull request should show. It is created here if need be, which uses up the request. */
async function runToPublish(context: PullContext): Promise<Run | undefined> {
  const { db, subject, pull } = context;
  const [current, { requested }] = await Promise.all([currentRun(context), pullRequestState(db, subject)]);
  if (pull.state !== 'open') return current;
  const isNeeded = await needsNewRun(context, current, requested);
  // A run that is replaced must not leave its check run in progress.
  if (isNeeded && isReviewed(current)) await publishCheck(context, current, { isReplaced: true });
  if (!isNeeded && !requested) return current;
  return db.transaction(async (tx) => {
    if (requested) await updatePullRequest(tx, subject, { requested: null });
    if (!isNeeded) return current;
    return createRun(tx, { ...subject, headSha: pull.head.sha, base: pull.base.ref, request: requested });
  });
}

async function needsNewRun(
  { pull, checkout }: PullContext,
  current: Run | undefined,
  requested: ReviewRequest | null,
): Promise<boolean> {
  if (current?.state === 'running') return false;
  if (!isReviewed(current)) return !pull.draft || requested !== null || (await checkout()).trusted.config.drafts;
  if (requested !== 'review') return requested !== null;
  return isUnfinished(current.report) || current.inputs !== (await checkout()).inputs;
}

async function giveUp(context: PullContext, cause: string): Promise<void> {
  const { db, subject, pull } = context;
  let run = await currentRun(context);
  if (!run && pull.state === 'open' && !pull.draft)
    run = await createRun(db, { ...subject, headSha: pull.head.sha, base: pull.base.ref });
  // A stored verdict stands, whatever failed after it. The job stays queued for the rest of its work.
  if (isReviewed(run) && run.state !== 'published') await publishCheck(context, run, { owesComments: true });
  if (!run || isReviewed(run)) throw new Error(cause);

  const last = (await latestReviewedRun(db, subject))?.report;
  const known = {
    findings: (await loadFindings(db, subject)).map(toFinding),
    failOn: last?.failOn ?? 'high',
    memory: last?.memory,
    block: memoryOf(last)?.block ? last?.block : undefined,
    ruling: await rulingOn(db, subject, run),
  };
  await publish({ ...context, isLastAttempt: true }, await saveReport(db, run.id, unfinishedReport(run, cause, known)));
}

/** GitHub's API can still show the old head when the webhook for a push arrives. */
async function recheckIfBehind(
  { db, ref, pull }: PullContext,
  { expected, ...payload }: SubjectPayload,
): Promise<void> {
  const delay = expected && RECHECK_DELAYS_MS[expected.looks];
  if (!delay || expected.headSha === pull.head.sha) return;
  // An event that was merely late names a head that has a run already.
  if ((await runsOfHead(db, ref.id, expected.headSha)).length > 0) return;
  const job = pullRequestJob({ ...payload, expected: { ...expected, looks: expected.looks + 1 } });
  await enqueue(db, [{ ...job, key: `${job.queue}/recheck`, runAt: new Date(Date.now() + delay) }]);
}
