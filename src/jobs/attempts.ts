import { type Run, updateRun } from '../adapters/db/runs.ts';
import { AccessGone } from '../adapters/github/errors.ts';
import { messageOf, RetryLater, rootCause } from '../core/errors.ts';
import { redact } from '../core/redact.ts';
import { type Report, withVerdict } from '../core/report.ts';
import { shorten } from '../core/words.ts';
import { ensureCheckRun, publishCheckRun } from './check-run.ts';
import type { JobContext, RepositoryContext } from './context.ts';

/** A run that was started this often and never ended is assumed to crash its worker. */
const MAX_STARTS = 8;

class CrashLoopError extends Error {}

/** Counts the attempt, and shows the check run as in progress. */
export async function startRun(context: RepositoryContext, run: Run): Promise<Run> {
  const started = await updateRun(context.db, run.id, { starts: run.starts + 1 });
  const checkRunId = await ensureCheckRun(context, run, run.starts === 0);
  // An outage at GitHub fails above, before the run has a check run, and so does not count as a crash.
  if (run.checkRunId && started.starts > MAX_STARTS)
    throw new CrashLoopError(`it was begun ${run.starts} times and never ended`);
  // While its pull request was away, the head may have passed without it.
  if (run.isWithdrawn) await publishCheckRun(context, started);
  return { ...started, checkRunId };
}

/**
 * Runs `work`, and after the last failure `giveUp` with the cause. If that fails too, as it does
 * while GitHub or the database is down, the job stays queued and the real work is tried again.
 */
export async function orGiveUp(
  job: JobContext,
  work: () => Promise<void>,
  giveUp: (cause: string) => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    const isFinal = job.isLastAttempt || error instanceof CrashLoopError;
    if (!isFinal || error instanceof RetryLater || error instanceof AccessGone) throw error;
    job.assertOwned();
    await giveUp(shorten(redact(messageOf(rootCause(error))), 500));
    job.log.error({ err: error }, 'gave up');
  }
}

/** The report of a run that could not be finished. */
export function unfinishedReport(run: Run, cause: string, known: Partial<Report> = {}): Report {
  const report: Omit<Report, 'verdict'> = {
    headSha: run.headSha,
    failOn: 'high',
    filesReviewed: 0,
    checks: [],
    findings: [],
    notReviewed: [],
    notes: [],
    ...known,
  };
  const failure = {
    id: 'job',
    status: 'failed',
    reason: `Proofmark gave up after several attempts: ${cause}`,
  } as const;
  return withVerdict({ ...report, checks: [failure] });
}
