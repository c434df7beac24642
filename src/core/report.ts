import type { Exclusion } from './change.ts';
import { counts, type Finding, isAtLeast, type Severity } from './finding.ts';
import type { LearnedSuppression } from './learned.ts';

export type Verdict = 'pass' | 'fail' | 'blocked' | 'incomplete';

export interface CheckOutcome {
  id: string;
  status: 'ran' | 'skipped' | 'failed';
  /** Why, unless it ran. */
  reason?: string;
  durationMs?: number;
}

/** A person's word on a review that cannot decide by itself. */
export interface Ruling {
  kind: 'override';
  by: string;
  reason: string;
}

/** A suppression comment that the change itself adds. */
export interface AddedSuppression {
  file: string;
  line: number;
  rules: string[];
  reason: string;
  /** Why it does not count, if it does not. */
  objection?: string;
}

export interface Report {
  verdict: Verdict;
  baseSha?: string;
  headSha?: string;
  failOn: Severity;
  filesReviewed: number;
  checks: CheckOutcome[];
  findings: Finding[];
  notReviewed: { file: string; reason: Exclusion }[];
  notes: string[];
  addedSuppressions?: AddedSuppression[];
  /** For the caller to store. */
  newlyLearned?: LearnedSuppression[];
  ruling?: Ruling;
}

/** Whether a file was left out by a limit of ours, rather than for what it is. */
export function isPastLimit(reason: Exclusion): boolean {
  return reason === 'too-large' || reason === 'too-many-files';
}

export function failingFindings(report: Pick<Report, 'findings' | 'failOn'>): Finding[] {
  return report.findings.filter((finding) => counts(finding) && isAtLeast(finding.severity, report.failOn));
}

export function isUnfinished(report: Pick<Report, 'checks' | 'notReviewed'>): boolean {
  return (
    report.checks.some((check) => check.status === 'failed') ||
    report.notReviewed.some(({ reason }) => isPastLimit(reason))
  );
}

/** The only place where a verdict is decided. Call it again whenever findings or the ruling change. */
export function withVerdict(report: Omit<Report, 'verdict'>): Report {
  if (failingFindings(report).length > 0) return { ...report, verdict: 'fail' };
  return { ...report, verdict: isUnfinished(report) && !report.ruling ? 'incomplete' : 'pass' };
}
