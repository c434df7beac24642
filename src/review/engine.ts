import type { Change } from '../core/change.ts';
import type { Finding, Fix } from '../core/finding.ts';
import { applyFix, counts, isByModel } from '../core/finding.ts';
import type { Report } from '../core/report.ts';
import { buildReport, type ReviewOptions } from './build-report.ts';

export type { ReviewOptions };

/** Reviews a change. The App and the command line both come through here. */
export async function reviewChange(change: Change, options: ReviewOptions): Promise<Report> {
  const report = await buildReport(change, options);
  const findings: Finding[] = [];
  for (const finding of report.findings) {
    const isKept = !finding.fix || !isByModel(finding) || (await isSafeFix(finding, finding.fix, change, options));
    findings.push(isKept ? finding : { ...finding, fix: undefined });
  }
  return { ...report, findings };
}

/** A model's fix is offered only if it passes the checks of the fix loop. It is shown, so it may not span a secret. */
async function isSafeFix(
  finding: Finding,
  fix: Fix,
  { head }: Change,
  { config, sandbox }: ReviewOptions,
): Promise<boolean> {
  const [{ isSafeEdit }, { maskSecrets }] = await Promise.all([
    import('./fix/verify.ts'),
    import('../checks/secrets/mask.ts'),
  ]);
  const shown = fix.lines.join('\n');
  if (!counts(finding) || (await maskSecrets(shown)) !== shown) return false;
  const edited = applyFix((await head.text(finding.file)) ?? '', fix);
  return isSafeEdit(finding, new Map([[finding.file, edited]]), { head, config, sandbox });
}
