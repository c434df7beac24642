import type { Exclusion } from './change.ts';
import { isSource } from './classify.ts';
import type { Cap, Coverage, FileStatus } from './coverage.ts';
import { counts, type Finding, isAtLeast, type Severity } from './finding.ts';

export type Verdict = 'pass' | 'fail' | 'blocked' | 'incomplete';

export interface CheckOutcome {
  id: string;
  status: 'ran' | 'skipped' | 'failed';
  /** Why, unless it ran. */
  reason?: string;
  durationMs?: number;
  tokens?: number;
  /** The part of `tokens` that the provider read from its cache. */
  cachedTokens?: number;
  /** Absent if it never got to the files. */
  coverage?: Coverage;
  caps?: Cap[];
}

/** A person's decision on a blocked or incomplete review. */
export interface Ruling {
  kind: 'override' | 'abort';
  by: string;
  reason: string;
}

/** Why a person must decide: too many findings were flagged as false, or the fix loop got nowhere. */
export interface Block {
  cause: 'flags' | 'stalled' | 'limit';
  reason: string;
}

/** How far a fix loop has come. It is stored, so that neither a restart nor a webhook resets the count. */
export interface FixProgress {
  /** How many iterations have begun. */
  iteration: number;
  /** How many in a row left the same findings. */
  stalls: number;
  /** A digest of the findings that the last iteration began with. */
  findings?: string;
}

/** A few lines of a file, from `line` on. */
export interface Snippet {
  line: number;
  lines: string[];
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

/** A suppression that was learned from dismissals or from a finding's context. */
export interface LearnedSuppression {
  rule: string;
  /** A file, or a folder with its final slash. A folder does not include those below it. */
  path: string;
  reason: string;
  /** An ISO time. */
  learnedAt: string;
}

export interface FileRisk {
  file: string;
  /** From 0 to 1. */
  score: number;
  commits: number;
  fixes: number;
  authors: number;
  /** The share of its commits that an AI co-authored. Shown, and not scored. */
  aiShare: number;
}

/** Besides these fields, it carries those that checks add (`CheckResult.fields`). */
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
  /** The files that the change itself marks as generated or vendored. The mark does not count if they were reviewed. */
  addedExclusions?: { file: string; reason: Exclusion; isReviewed: boolean }[];
  /** The reviewed files, highest risk first. Only with a model. */
  risk?: FileRisk[];
  /** What the model review keeps for the next review of this pull request or branch. `memoryOf` reads it. */
  memory?: unknown;
  /** What a fix loop spent besides this review: on its edits, and on the reviews before this one. */
  fixLoopTokens?: number;
  /** The part of that which came from a provider's cache. */
  fixLoopCachedTokens?: number;
  block?: Block;
  ruling?: Ruling;
}

/** What a check adds to a report, for each format. */
export interface ReportSection {
  /** One sentence that holds no outside text. Empty if there is nothing to show. */
  summary: string;
  /** For a terminal. */
  lines: string[];
  /** For Markdown, with every cell escaped. */
  table: { header: string[]; rows: string[][] };
  /** Top-level fields of the JSON report. */
  json: Record<string, unknown>;
}

/** Whether a file was left out by a limit of ours, rather than for what it is. */
export function isPastLimit(reason: Exclusion): boolean {
  return reason === 'too-large' || reason === 'too-many-files';
}

export function failingFindings(report: Pick<Report, 'findings' | 'failOn'>): Finding[] {
  return report.findings.filter((finding) => counts(finding) && isAtLeast(finding.severity, report.failOn));
}

/** The source files that a limit kept out of the review. Data and prose past a limit do not make it incomplete. */
export function unreadSource({ notReviewed }: Pick<Report, 'notReviewed'>): string[] {
  return notReviewed.filter(({ file, reason }) => isPastLimit(reason) && isSource(file)).map(({ file }) => file);
}

export function isUnfinished(report: Pick<Report, 'checks' | 'notReviewed'>): boolean {
  return report.checks.some((check) => check.status === 'failed') || unreadSource(report).length > 0;
}

/** Returns a function that says what a check did with a changed file. */
export function fileStatusIn(
  report: Pick<Report, 'checks' | 'notReviewed'>,
  checkId: string,
): (path: string) => FileStatus {
  const { status, coverage } = report.checks.find(({ id }) => id === checkId) ?? {};
  const statuses = new Map<string, FileStatus>(
    report.notReviewed.map(({ file, reason }) => [file, isPastLimit(reason) ? 'past-cap' : 'excluded']),
  );
  for (const listed of ['read', 'excluded', 'past-cap', 'failed'] as const) {
    for (const path of coverage?.[listed] ?? []) statuses.set(path, listed);
  }
  return (path) => statuses.get(path) ?? (status === 'failed' && !coverage ? 'failed' : 'other-kind');
}

export function tokensUsed({ checks, fixLoopTokens = 0 }: Pick<Report, 'checks' | 'fixLoopTokens'>): number {
  return checks.reduce((sum, { tokens = 0 }) => sum + tokens, fixLoopTokens);
}

export function cachedTokensUsed({
  checks,
  fixLoopCachedTokens = 0,
}: Pick<Report, 'checks' | 'fixLoopCachedTokens'>): number {
  return checks.reduce((sum, { cachedTokens = 0 }) => sum + cachedTokens, fixLoopCachedTokens);
}

/** The only place where a verdict is decided. Call it again whenever findings or the ruling change. */
export function withVerdict(report: Omit<Report, 'verdict'>): Report {
  if (report.block && !report.ruling) return { ...report, verdict: 'blocked' };
  if (report.ruling?.kind === 'abort' || failingFindings(report).length > 0) return { ...report, verdict: 'fail' };
  return { ...report, verdict: isUnfinished(report) && !report.ruling ? 'incomplete' : 'pass' };
}
