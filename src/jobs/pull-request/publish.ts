import { loadFindings } from '../../adapters/db/findings.ts';
import type { ReviewedRun } from '../../adapters/db/runs.ts';
import { ContentLimited, RateLimited } from '../../adapters/github/errors.ts';
import { RetryLater } from '../../core/errors.ts';
import { type PublishOptions, publishCheckRun } from '../check-run.ts';
import type { PullContext } from './context.ts';
import { postInlineComments } from './inline-comments.ts';
import { publishSummary } from './summary.ts';
import { syncThreads } from './threads.ts';

/**
 * Makes GitHub show what Postgres holds. Each step does nothing if it is done already. The check run comes last,
 * so whoever sees it complete also sees the comments. It does not wait for comments that are put off or keep failing.
 */
export async function publish(context: PullContext, run: ReviewedRun): Promise<void> {
  try {
    await postInlineComments(context, run);
    await syncThreads(context, run.headSha);
    await publishSummary(context, run.report);
  } catch (error) {
    if (mayCompleteAfter(context, error)) await publishCheck(context, run, { owesComments: true });
    throw error;
  }
  await publishCheck(context, run);
}

/** A limit on all requests holds for the check run too. */
function mayCompleteAfter({ isLastAttempt }: PullContext, error: unknown): boolean {
  if (error instanceof RateLimited) return error instanceof ContentLimited;
  return error instanceof RetryLater || isLastAttempt;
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
