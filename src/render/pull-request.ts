// What a pull request shows: inline comments, the summary and the check run.

import { counts, type Finding, type Fix, isAtLeast, type Severity } from '../core/finding.ts';
import type { Report, ReportSection } from '../core/report.ts';
import { plural, shorten, shortSha } from '../core/words.ts';
import { code, fenced, oneLine, prose } from './escape.ts';
import { renderMarkdownWithin } from './markdown.ts';
import { otherLocations } from './wording.ts';

// GitHub's limit of 65,535 counts bytes, not characters: https://github.com/github/docs/issues/35252
// The rest is room for a marker and a last line.
const MAX_BODY_BYTES = 64_000;
const MAX_SUGGESTION_LENGTH = 10_000;
const MAX_SPELT_OUT_FIXES = 5;

const ANNOTATION_LEVELS: Record<Severity, string> = {
  critical: 'failure',
  high: 'failure',
  medium: 'warning',
  low: 'notice',
};

/** A finding of low severity gets no inline comment. */
export function deservesComment(finding: Finding): boolean {
  return counts(finding) && isAtLeast(finding.severity, 'medium');
}

export function deservesSummary(report: Report): boolean {
  const { verdict, findings, addedSuppressions = [], addedExclusions = [] } = report;
  return verdict !== 'pass' || findings.some(deservesComment) || addedSuppressions.length + addedExclusions.length > 0;
}

/** A fix must be exact, so one that cannot be made inert is left out. */
function fixBlock({ lines }: Fix, language: string): string {
  const text = lines.join('\n');
  return text.length <= MAX_SUGGESTION_LENGTH && !/<!--\s*proofmark/i.test(text) ? fenced(lines, language) : '';
}

function paragraphs(...texts: (string | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

export function inlineComment(finding: Finding, withFix: boolean): string {
  return paragraphs(
    [`**${finding.severity}**`, finding.title && prose(finding.title), code(finding.rule)].filter(Boolean).join(' · '),
    prose(finding.description),
    prose(otherLocations(finding)),
    prose(finding.suggestion),
    finding.status === 'open' ? prose(finding.reason ?? '') : '',
    withFix && finding.fix ? fixBlock(finding.fix, 'suggestion') : '',
    `Not a problem? Reply \`/review dismiss REASON\`. Id: ${code(finding.id)}`,
  );
}

export function offerComment(finding: Finding, fix: Fix): string {
  return paragraphs(`A fix for ${code(finding.id)}: ${prose(finding.description)}`, fixBlock(fix, 'suggestion'));
}

/** `unplaced` are the fixes that GitHub could not show as suggestions. */
export function offersSummary(count: number, unplaced: readonly (Fix & { finding: Finding })[]): string {
  const suggested = count - unplaced.length;
  return paragraphs(
    suggested > 0 ? `${plural(suggested, 'fix is', 'fixes are')} offered as suggestions, for you to apply.` : '',
    ...unplaced
      .slice(0, MAX_SPELT_OUT_FIXES)
      .map((fix) =>
        paragraphs(
          `For ${code(fix.finding.id)}, replace lines ${fix.line} to ${fix.endLine} of ${code(fix.finding.file)} with:`,
          fixBlock(fix, ''),
        ),
      ),
  );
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

export function summaryBody(report: Report, repositoryUrl: string, sections?: readonly ReportSection[]): string {
  return `${renderMarkdownWithin(report, MAX_BODY_BYTES, { repositoryUrl, sections })}\n${nextStep(report)}\n`;
}

/** The buttons of a blocked check run. Each identifier is a `/review` command. */
export function blockButtons({ verdict, block }: Report): { label: string; description: string; identifier: string }[] {
  if (verdict !== 'blocked') return [];
  const treatAsOpen = {
    label: 'Treat as open',
    description: 'Open every flagged finding',
    identifier: 'treat-as-open',
  };
  return [
    ...(block?.cause === 'flags' ? [treatAsOpen] : []),
    { label: 'Override', description: 'Accept this head, giving a reason', identifier: 'override' },
    { label: 'Abort', description: 'Fail this review', identifier: 'abort' },
  ];
}

function nextStep({ verdict, block }: Report): string {
  if (verdict === 'blocked') {
    const treatAsOpen = block?.cause === 'flags' ? '`/review treat-as-open`, ' : '';
    return `With write access, decide by ${treatAsOpen}\`/review override REASON\` or \`/review abort\`.`;
  }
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
