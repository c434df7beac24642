import type { LineRange } from './change.ts';
import { compareText } from './collections.ts';
import { firstSentence } from './words.ts';

/** Worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];
export type Confidence = 'high' | 'medium' | 'low';
export type FindingStatus = 'open' | 'false-positive' | 'dismissed' | 'suppressed' | 'fixed';

/** Replaces whole lines. */
export interface Fix extends LineRange {
  /** The new lines, without their line ends. Empty deletes the range. */
  lines: string[];
  /** Also removes a UTF-8 byte-order mark, which any other fix keeps. */
  dropBom?: boolean;
}

/** One file's part of a fix that may span several. */
export interface FileFix extends Fix {
  file: string;
  /** The file does not exist yet, and counts as one empty line. */
  isNew?: boolean;
}

/** What a check or a model reports. The engine turns it into a `Finding`. */
export interface Diagnostic extends LineRange {
  rule: string;
  /** The id of the check that found it, which the engine adds. A model pass is its own check and rule. */
  check?: string;
  file: string;
  severity: Severity;
  confidence: Confidence;
  /** The fault in at most `MAX_TITLE_LENGTH` characters. `titleOf` makes one where there is none. */
  title?: string;
  /** What is wrong and what follows from it. Plain text, with code between backticks. */
  description: string;
  suggestion: string;
  fix?: Fix;
  /** What makes it the same finding next time. Defaults to the code on its lines. Only ever kept as a hash. */
  identity?: string;
  /** Why the context makes it harmless, such as a file that documents the very pattern. It can be learned. */
  benignReason?: string;
  status?: FindingStatus;
  reason?: string;
  /** The other reports of the same root cause. */
  merged?: Pick<Diagnostic, 'file' | 'line' | 'rule' | 'description'>[];
  /** The severity that it had before a model lowered it. */
  loweredFrom?: Severity;
}

/** A diagnostic with an id and a status, as a report holds it. */
export interface Finding extends Omit<Diagnostic, 'identity' | 'benignReason'> {
  id: string;
  check: string;
  status: FindingStatus;
  /** A hash of the rule and the code. Equal lines share it, wherever they stand. */
  fingerprint: string;
  /** Short hashes of the lines around it, which tell equal lines apart from one push to the next. */
  neighbours: string[];
  /** Where the code on its lines begins, and the column after its end. Both count UTF-16 units from 1. */
  columns?: { start: number; end: number };
  /** A hash of its first line, by which its code is found in a file that its check did not read. */
  lineHash?: string;
}

/** A finding of a pull request, followed from push to push. */
export interface StoredFinding extends Finding {
  /** Whether the latest review still holds it. A dismissed finding can be absent too. */
  present: boolean;
  /** Whether the latest review found its code where its check did not read, and so kept it. */
  unread?: boolean;
  /** The base branch of the last review that reported it. */
  base?: string;
  anchor?: Anchor;
  /** Whether a review has posted it, as an inline comment or else in the summary. That happens once. */
  posted: boolean;
  commentId?: number;
  /** Its thread is `marked` when we may not resolve it, and have edited the comment instead. */
  thread: 'open' | 'resolved' | 'marked';
}

/** Where in the diff a comment on a finding can stand. */
export interface Anchor extends LineRange {
  /** Whether these are exactly the lines that its fix replaces. */
  coversFix: boolean;
}

export function toFinding({
  present,
  unread,
  base,
  anchor,
  posted,
  commentId,
  thread,
  ...finding
}: StoredFinding): Finding {
  return finding;
}

export const MAX_TITLE_LENGTH = 80;

export function titleOf({ title, description }: Pick<Diagnostic, 'title' | 'description'>): string {
  return title ?? firstSentence(description, MAX_TITLE_LENGTH);
}

/** Whether a model lowered it from a severity that fails the review to one that does not. */
export function isLoweredPast(
  failOn: Severity,
  { severity, loweredFrom }: Pick<Diagnostic, 'severity' | 'loweredFrom'>,
): boolean {
  return !!loweredFrom && isAtLeast(loweredFrom, failOn) && !isAtLeast(severity, failOn);
}

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold);
}

/** Whether a finding is open and sure enough to be posted and to count against the verdict. */
export function counts(finding: Pick<Finding, 'status' | 'confidence'>): boolean {
  return finding.status === 'open' && finding.confidence !== 'low';
}

export function isByModel({ rule }: Pick<Diagnostic, 'rule'>): boolean {
  return rule.startsWith('model/');
}

export function byLocation(a: Diagnostic, b: Diagnostic): number {
  return compareText(a.file, b.file) || a.line - b.line || compareText(a.rule, b.rule);
}

export function worstFirst(a: Diagnostic, b: Diagnostic): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || byLocation(a, b);
}

export function applyFix(text: string, fix: Fix): string {
  const lines = text.split('\n');
  return [...lines.slice(0, fix.line - 1), ...fix.lines, ...lines.slice(fix.endLine)].join('\n');
}

/** A diagnostic's identity, ignoring white space. `lines` is its file, split. */
export function identityOf(diagnostic: Diagnostic, lines: readonly string[]): string {
  const code = diagnostic.identity ?? lines.slice(diagnostic.line - 1, diagnostic.endLine).join('');
  // Which pass notices a problem can differ from one review to the next.
  return `${diagnostic.rule.replace(/^model\/.*/, 'model')}\n${code.replace(/\s+/g, '')}`;
}
