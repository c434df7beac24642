import { pauseContent } from '../../adapters/db/accounts.ts';
import { loadFindings } from '../../adapters/db/findings.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import type { ReviewedRun } from '../../adapters/db/runs.ts';
import { ContentLimited, RateLimited } from '../../adapters/github/errors.ts';
import { RetryLater } from '../../core/errors.ts';
import { type PublishOptions, publishCheckRun } from '../check-run.ts';
import { pullRequestJob } from '../specs.ts';
import type { PullContext } from './context.ts';
import { postInlineComments } from './inline-comments.ts';
import { publishSummary } from './summary.ts';
import { syncThreads } from './threads.ts';

/** The sweep leaves a pull request alone while a job waits for it, so that job looks in now and then. */
const LONGEST_WAIT_MS = 5 * 60_000;

/**
 * Makes GitHub show what Postgres holds. Each step does nothing if it is done already. The check run comes last,
 * so whoever sees it complete also sees the comments. It does not wait for comments that are put off or keep failing.
 * Returns false if the comments were put off.
 */
export async function publish(context: PullContext, run: ReviewedRun): Promise<boolean> {
  try {
    await postInlineComments(context, run);
    await syncThreads(context, run.headSha);
    await publishSummary(context, run.report);
  } catch (error) {
    // A limit on all requests holds for the check run too.
    if (error instanceof RateLimited && !(error instanceof ContentLimited)) throw error;
    if (error instanceof RetryLater) await putOffComments(context, error);
    else if (!context.isLastAttempt) throw error;
    await publishCheck(context, run, { owesComments: true });
    if (error instanceof RetryLater) return false;
    throw error;
  }
  await publishCheck(context, run);
  return true;
}

/** Under a key of their own, they do not take the place of the job for a push that came in meanwhile. */
async function putOffComments({ db, ref, pull, log }: PullContext, reason: RetryLater): Promise<void> {
  if (reason instanceof ContentLimited) await pauseContent(db, ref.installationId, reason.at);
  const job = pullRequestJob({ repository: ref, number: pull.number });
  const runAt = new Date(Math.min(reason.at.getTime(), Date.now() + LONGEST_WAIT_MS));
  await enqueue(db, [{ ...job, key: `${job.queue}/comments`, runAt }]);
  log.info({ until: reason.at }, `the comments wait, as ${reason.message}`);
}

export async function publishCheck(
  context: PullContext,
  run: ReviewedRun,
  options: PublishOptions = {},
): Promise<void> {
  const stored = run.state === 'reviewed' ? await loadFindings(context.db, context.subject) : [];
  const commented = new Set(stored.filter(({ commentId }) => commentId).map(({ id }) => id));
  const uncommented = run.report.findings.filter(({ id }) => !commented.has(id));
  await publishCheckRun(context, run, { ...options, uncommented });
}
