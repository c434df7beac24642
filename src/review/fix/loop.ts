import { counts, isAtLeast } from '../../core/finding.ts';
import { digest } from '../../core/hash.ts';
import type { Block, FixProgress, Report } from '../../core/report.ts';
import { isUnfinished, withVerdict } from '../../core/report.ts';

export const MAX_ITERATIONS = 5;
const MAX_STALLS = 2;
const STALLED: Block = {
  cause: 'stalled',
  reason: 'The fix loop stalled: two iterations in a row left the same findings.',
};
const AT_LIMIT: Block = { cause: 'limit', reason: `The fix loop reached its limit of ${MAX_ITERATIONS} iterations.` };

export const NO_PROGRESS: FixProgress = { iteration: 0, stalls: 0 };

export interface FixLoopResult {
  /** `refused` means that the review was blocked or unfinished, and `paused` that an iteration has to wait. */
  end: 'clean' | 'blocked' | 'refused' | 'paused';
  report: Report;
  progress: FixProgress;
}

export function commitSubject(iteration: number): string {
  return `fix: review feedback (iteration ${iteration})`;
}

export function findingsDigest({ findings }: Report): string {
  return digest(
    findings
      .filter(counts)
      .map(({ fingerprint }) => fingerprint)
      .sort(),
  );
}

/**
 * Drives the fix loop for the command line and the App. `iterate` tries to fix a report's findings. It returns the
 * next report, or nothing if the loop must wait for a person or for the review of a new commit.
 */
export async function runFixLoop(
  first: Report,
  start: FixProgress,
  iterate: (report: Report, progress: FixProgress, previous: FixProgress) => Promise<Report | undefined>,
): Promise<FixLoopResult> {
  for (let [report, previous] = [first, start]; ; ) {
    if (report.verdict === 'blocked' || isUnfinished(report)) return { end: 'refused', report, progress: previous };
    const open = report.findings.filter(counts);
    const findings = findingsDigest(report);
    const stalls = findings === previous.findings ? Math.min(previous.stalls + 1, MAX_STALLS) : 0;
    const isAtLimit = previous.iteration >= MAX_ITERATIONS;
    // Findings of low severity get one try, and never block.
    const isMinor = !open.some(({ severity }) => isAtLeast(severity, 'medium'));
    if (open.length === 0 || (isMinor && (stalls > 0 || isAtLimit)))
      return { end: 'clean', report, progress: previous };

    if (stalls >= MAX_STALLS || isAtLimit) {
      const blocked = withVerdict({ ...report, ruling: undefined, block: stalls >= MAX_STALLS ? STALLED : AT_LIMIT });
      return { end: 'blocked', report: blocked, progress: { iteration: previous.iteration, stalls, findings } };
    }
    const progress = { iteration: previous.iteration + 1, stalls, findings };
    const next = await iterate(report, progress, previous);
    if (!next) return { end: 'paused', report, progress };
    [report, previous] = [next, progress];
  }
}
