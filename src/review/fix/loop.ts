import { counts, isAtLeast } from '../../core/finding.ts';
import type { FixProgress } from '../../core/fix-progress.ts';
import { digest } from '../../core/hash.ts';
import type { Block, Report } from '../../core/report.ts';

export const MAX_ITERATIONS = 5;
const MAX_STALLS = 2;

export const NO_PROGRESS: FixProgress = { iteration: 0, stalls: 0 };

export type NextStep =
  { kind: 'clean' } | { kind: 'blocked'; block: Block; progress: FixProgress } | { kind: 'fix'; progress: FixProgress };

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

/** Given a finished review, whether to go round again. The command line and the App both steer by this. */
export function nextStep(before: FixProgress, report: Report): NextStep {
  const open = report.findings.filter(counts);
  const findings = findingsDigest(report);
  const stalls = findings === before.findings ? Math.min(before.stalls + 1, MAX_STALLS) : 0;
  const progress = { iteration: before.iteration, stalls, findings };
  // Taste gets one try, and never blocks.
  const onlyTasteIsLeft = !open.some(({ severity }) => isAtLeast(severity, 'medium'));
  if (open.length === 0 || (onlyTasteIsLeft && (stalls > 0 || before.iteration >= MAX_ITERATIONS)))
    return { kind: 'clean' };

  if (stalls >= MAX_STALLS) {
    return {
      kind: 'blocked',
      progress,
      block: { cause: 'stalled', reason: 'The fix loop stalled: two iterations in a row left the same findings.' },
    };
  }
  if (before.iteration >= MAX_ITERATIONS) {
    return {
      kind: 'blocked',
      progress,
      block: { cause: 'limit', reason: `The fix loop reached its limit of ${MAX_ITERATIONS} iterations.` },
    };
  }
  return { kind: 'fix', progress: { ...progress, iteration: before.iteration + 1 } };
}
