import { loadFindings } from '../../adapters/db/findings.ts';
import type { ReviewedRun } from '../../adapters/db/runs.ts';
import { publishCheckRun } from '../check-run.ts';
import type { PullContext } from './context.ts';
import { postInlineComments } from './inline-comments.ts';
import { publishSummary } from './summary.ts';
import { syncThreads } from './threads.ts';

/**
 * Makes GitHub show what Postgres holds. Each step does nothing if it is done already. The check
 * run comes last, so whoever sees it complete also sees the comments.
 */
export async function publish(context: PullContext, run: ReviewedRun): Promise<void> {
  await postInlineComments(context, run);
  await syncThreads(context, run.headSha);
  await publishSummary(context, run.report);
  await publishCheck(context, run);
}

export async function publishCheck(context: PullContext, run: ReviewedRun): Promise<void> {
  const stored = run.state === 'reviewed' ? await loadFindings(context.db, context.subject) : [];
  const commented = new Set(stored.filter(({ commentId }) => commentId).map(({ id }) => id));
  await publishCheckRun(
    context,
    run,
    run.report.findings.filter(({ id }) => !commented.has(id)),
  );
}
