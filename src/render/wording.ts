import type { Exclusion } from '../core/change.ts';
import { counts, type Finding, SEVERITIES } from '../core/finding.ts';
import { MAX_FILES } from '../core/limits.ts';
import { isPastLimit, type Report, type Verdict } from '../core/report.ts';
import { plural } from '../core/words.ts';

const VERDICTS: Record<Verdict, string> = {
  pass: 'Passed',
  fail: 'Failed',
  blocked: 'Blocked',
  incomplete: 'Incomplete',
};

export const EXCLUSIONS: Record<Exclusion, string> = {
  'too-large': 'over the limit of 1 MB',
  'too-many-files': `past the limit of ${plural(MAX_FILES, 'file')}`,
  binary: 'binary',
  generated: 'generated',
  vendored: 'vendored',
  lock: 'lock file',
  symlink: 'symlink',
  submodule: 'submodule',
  ignored: 'ignored by the config',
};

/** Such as "Failed: 3 findings (1 high, 2 low)". Holds no outside text. */
export function headline(report: Report): string {
  const open = report.findings.filter(counts);
  const bySeverity = SEVERITIES.flatMap((severity) => {
    const count = open.filter((finding) => finding.severity === severity).length;
    return count > 0 ? `${count} ${severity}` : [];
  });
  const verdict = report.verdict === 'pass' && report.ruling ? 'Passed by override' : VERDICTS[report.verdict];
  if (open.length > 0) return `${verdict}: ${plural(open.length, 'finding')} (${bySeverity.join(', ')})`;
  return `${verdict}: ${report.verdict === 'incomplete' ? 'the review did not finish' : 'no findings'}`;
}

/** Why the review is not whole, a sentence for each cause. */
export function gaps(report: Report): string[] {
  const failed = report.checks.filter((check) => check.status === 'failed');
  const pastLimit = report.notReviewed.filter(({ reason }) => isPastLimit(reason));
  return [
    ...failed.map(({ id, reason }) => `\`${id}\` failed: ${reason}`),
    ...(pastLimit.length > 0 ? [`${plural(pastLimit.length, 'source file')} went past a limit, unreviewed.`] : []),
  ];
}

/** The checks' notes, and a sentence for each suppression that the change adds. */
export function remarks({ notes, addedSuppressions = [] }: Report): string[] {
  const added = addedSuppressions.map((entry) => {
    const subject = `\`${placeOf(entry)}\` adds a suppression of \`${entry.rules.join(', ')}\``;
    return entry.objection ? `${subject}, which does not count: ${entry.objection}.` : `${subject}: ${entry.reason}`;
  });
  return [...added, ...notes];
}

export function rulingSentence({ ruling }: Report): string | undefined {
  return ruling && `Overridden by ${ruling.by}: ${ruling.reason}`;
}

/** Files past a limit come first, as they are the ones that matter when the list is cut. */
export function notReviewedInOrder(report: Report): Report['notReviewed'] {
  return report.notReviewed.toSorted((a, b) => Number(isPastLimit(b.reason)) - Number(isPastLimit(a.reason)));
}

export function placeOf({ file, line }: Pick<Finding, 'file' | 'line'>): string {
  return `${file}:${line}`;
}
