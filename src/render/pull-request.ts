// What a pull request shows: inline comments, the summary and the check run.
import { counts, type Finding, isAtLeast, type Severity } from '../core/finding.ts';
import type { Report } from '../core/report.ts';
import { plural, shorten, shortSha } from '../core/words.ts';
import { code, fenced, oneLine, prose } from './escape.ts';
import { renderMarkdownWithin } from './markdown.ts';

/** GitHub takes 65,535 bytes. The rest is room for a marker and a last line. */
const MAX_BODY_BYTES = 64_000;
const MAX_SUGGESTION_LENGTH = 10_000;

const ANNOTATION_LEVELS: Record<Severity, string> = {
  critical: 'failure',
  high: 'failure',
  medium: 'warning',
  low: 'notice',
};

/** Taste never earns a comment. */
export function deservesComment(finding: Finding): boolean {
  return counts(finding) && isAtLeast(finding.severity, 'medium');
}

export function deservesSummary(report: Report): boolean {
  return report.verdict !== 'pass' || report.findings.some(deservesComment) || !!report.addedSuppressions?.length;
}

export function inlineComment(finding: Finding, withFix: boolean): string {
  const lines = withFix ? finding.fix?.lines : undefined;
  // A suggestion must be exact, so one that cannot be made inert is left out.
  const isSafe =
    lines && lines.join('\n').length <= MAX_SUGGESTION_LENGTH && !/<!--\s*proofmark/i.test(lines.join('\n'));
  return [
    `**${finding.severity}** · ${code(finding.rule)}`,
    prose(finding.description),
    prose(finding.suggestion),
    ...(isSafe ? [fenced(lines, 'suggestion')] : []),
    `Not a problem? Reply \`/review dismiss REASON\`. Id: ${code(finding.id)}`,
  ].join('\n\n');
}

/** Stands above the comment of a closed finding, where its thread cannot be resolved. */
export function closedNotice(finding: Finding, headSha: string): string {
  if (finding.status === 'fixed') return `**Fixed** as of ${shortSha(headSha)}.`;
  const label =
    finding.status === 'false-positive'
      ? 'Flagged as false'
      : finding.status === 'dismissed'
        ? 'Dismissed'
        : 'Suppressed';
  return `**${label}.** ${prose(finding.reason ?? '')}`;
}

export function reviewBody(commentCount: number, headSha: string): string {
  return `Proofmark has ${plural(commentCount, 'new finding')} at ${shortSha(headSha)}.`;
}

export function summaryBody(report: Report, repositoryUrl: string): string {
  return `${renderMarkdownWithin(report, MAX_BODY_BYTES, { repositoryUrl })}\n${nextStep(report)}\n`;
}

function nextStep({ verdict }: Report): string {
  if (verdict === 'incomplete') {
    return 'Comment `/review` to try again. With write access, `/review override REASON` accepts this head as it is.';
  }
  return 'Comment `/review help` for the commands.';
}

/** Annotations are plain text, and need no escaping. */
export function annotation(finding: Finding): object {
  return {
    path: finding.file,
    start_line: finding.line,
    end_line: finding.endLine,
    annotation_level: ANNOTATION_LEVELS[finding.severity],
    title: shorten(`${finding.rule} (${finding.id})`, 255),
    message: `${oneLine(finding.description)}\n${oneLine(finding.suggestion)}`,
  };
}
