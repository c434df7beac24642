import { rulingOn } from '../../adapters/db/decisions.ts';
import { asFindings, loadFindings } from '../../adapters/db/findings.ts';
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
import { readPullRequest } from '../../adapters/github/pulls.ts';
import { isUnfinished } from '../../core/report.ts';
import { orGiveUp, unfinishedReport } from '../attempts.ts';
import { cancelRun } from '../check-run.ts';
import { answerCommands } from '../commands/answer.ts';
import { type JobContext, withRepository } from '../context.ts';
import { pullRequestJob, type SubjectPayload } from '../specs.ts';
import { isCurrent, type PullContext, pullContext } from './context.ts';
import { continueFixLoop } from './fix-loop.ts';
import { publish, publishCheck } from './publish.ts';
import { reviewRun } from './review.ts';
import { publishSummary } from './summary.ts';

const RECHECK_DELAYS_MS = [2000, 5000, 15_000];

/** Brings one pull request up to date, whatever event pointed at it. With nothing to do, it writes nothing. */
export function runPullRequestJob(job: JobContext, payload: SubjectPayload): Promise<void> {
  return withRepository(job, payload.repository, async (repository) => {
    const context = pullContext(repository, await readPullRequest(repository.github, payload.number));
    await orGiveUp(
      job,
      () => converge(context),
      (cause) => giveUp(context, cause),
    );
    await recheckIfBehind(context, payload);
  });
}

async function converge(context: PullContext): Promise<void> {
  await answerCommands(context);
  await endOutdatedRuns(context);
  const run = await runToPublish(context);
  if (!run) return;
  const reviewed = isReviewed(run) ? run : await reviewRun(context, run);
  if (!reviewed) return;
  await publish(context, reviewed);
  await continueFixLoop(context, reviewed);
}

/** Leaves no check run hanging on an earlier head. */
async function endOutdatedRuns(context: PullContext): Promise<void> {
  const { db, subject, pull } = context;
  for (const run of await unpublishedRuns(db, subject)) {
    if (isReviewed(run)) {
      if (!isCurrent(run, pull)) await publishCheck(context, run);
    } else if (pull.state !== 'open') await cancelRun(context, run, 'The pull request was closed first.');
    else if (!isCurrent(run, pull)) await cancelRun(context, run, 'The pull request changed first.');
  }
}

/** The run that should speak for the pull request, begun now if need be. */
async function runToPublish(context: PullContext): Promise<Run | undefined> {
  const { db, subject, pull } = context;
  const [latest, { requested }] = await Promise.all([latestRun(db, subject), pullRequestState(db, subject)]);
  const current = latest && latest.state !== 'superseded' && isCurrent(latest, pull) ? latest : undefined;
  if (pull.state !== 'open') return current;
  // An unfinished run goes on, as it would otherwise leave its check run behind.
  if (current && !current.checkDigest && (!requested || !isReviewed(current))) {
    if (requested) await updatePullRequest(db, subject, { requested: null });
    return current;
  }
  if (current && !current.checkDigest && isReviewed(current)) await publishCheck(context, current);

  const isNeeded = await needsNewRun(context, current, requested);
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
  if (!isReviewed(current)) return !pull.draft || requested !== null || (await checkout()).trusted.config.drafts;
  if (requested !== 'review') return requested !== null;
  return isUnfinished(current.report) || current.inputs !== (await checkout()).inputs;
}

async function giveUp(context: PullContext, cause: string): Promise<void> {
  const { db, subject, pull, log } = context;
  const latest = await latestRun(db, subject);
  let run = latest && latest.state !== 'superseded' && isCurrent(latest, pull) ? latest : undefined;
  if (!run && pull.state === 'open' && !pull.draft)
    run = await createRun(db, { ...subject, headSha: pull.head.sha, base: pull.base.ref });
  // With no verdict at stake, the job stays queued for whatever else it was doing.
  if (!run || (run.checkDigest && isReviewed(run))) throw new Error(cause);

  const last = (await latestReviewedRun(db, subject))?.report;
  const known = {
    findings: asFindings(await loadFindings(db, subject)),
    failOn: last?.failOn ?? 'high',
    memory: last?.memory,
    block: last?.memory?.block ? last.block : undefined,
    ruling: await rulingOn(db, subject, run),
  };
  const unfinished = await saveReport(db, run.id, unfinishedReport(run, cause, known));
  await publishSummary(context, unfinished.report).catch((err: unknown) =>
    log.warn({ err }, 'could not post the summary'),
  );
  await publishCheck(context, unfinished);
}

/** GitHub's API can still show the old head when the webhook for a push arrives. */
async function recheckIfBehind(
  { db, ref, pull }: PullContext,
  { expected, ...payload }: SubjectPayload,
): Promise<void> {
  const delay = expected && RECHECK_DELAYS_MS[expected.looks];
  if (!delay || expected.headSha === pull.head.sha) return;
  // An event that was merely late names a head that has had its turn.
  if ((await runsOfHead(db, ref.id, expected.headSha)).length > 0) return;
  const job = pullRequestJob({ ...payload, expected: { ...expected, looks: expected.looks + 1 } });
  await enqueue(db, [{ ...job, key: `${job.queue}/recheck`, runAt: new Date(Date.now() + delay) }]);
}
