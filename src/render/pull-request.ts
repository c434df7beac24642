// What a pull request shows: inline comments, the summary and the check run.

import { counts, type FileFix, type Finding, type Fix, isAtLeast, isByModel, type Severity } from '../core/finding.ts';
import type { Report, ReportSection } from '../core/report.ts';
import { plural, shorten, shortSha } from '../core/words.ts';
import { agentPrompt } from './agent-prompt.ts';
import { code, fenced, oneLine, prose } from './escape.ts';
import { renderMarkdownWithin } from './markdown.ts';
import { otherLocations } from './wording.ts';

// GitHub's limit of 65,535 counts bytes, not characters: https://github.com/github/docs/issues/35252
// The rest is room for a marker and a last line.
const MAX_BODY_BYTES = 64_000;
const MAX_SUGGESTION_LENGTH = 10_000;
const MAX_SPELT_OUT_FIXES = 5;
/** Escaping can make five bytes of a character, and a comment has four such texts beside its fix. */
const MAX_TEXT_LENGTH = 1500;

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

function shortProse(text: string): string {
  return prose(shorten(text, MAX_TEXT_LENGTH));
}

export function inlineComment(finding: Finding, withFix: boolean): string {
  const isOpen = finding.status === 'open';
  const suggestion = withFix && finding.fix ? fixBlock(finding.fix, 'suggestion') : '';
  return paragraphs(
    [`**${finding.severity}**`, finding.title && prose(finding.title), code(finding.rule)].filter(Boolean).join(' · '),
    shortProse(finding.description),
    shortProse(otherLocations(finding)),
    shortProse(finding.suggestion),
    isOpen ? shortProse(finding.reason ?? '') : '',
    suggestion || (isOpen && isByModel(finding) ? agentPrompt(finding) : ''),
    `Not a problem? Reply \`/review dismiss REASON\`. Id: ${code(finding.id)}`,
  );
}

export function offerComment(finding: Finding, fix: Fix): string {
  return paragraphs(`A fix for ${code(finding.id)}: ${shortProse(finding.description)}`, fixBlock(fix, 'suggestion'));
}

/** `unplaced` are the fixes that GitHub could not show as suggestions. */
export function offersSummary(count: number, unplaced: readonly { finding: Finding; fixes: FileFix[] }[]): string {
  const suggested = count - unplaced.length;
  const shown: string[] = [];
  // The loop's own words stand beside these.
  let room = MAX_BODY_BYTES - 2000;
  for (const { finding, fixes } of unplaced) {
    const text = spellOut(finding, fixes);
    if (!text || Buffer.byteLength(text) > room || shown.length === MAX_SPELT_OUT_FIXES) continue;
    shown.push(text);
    room -= Buffer.byteLength(text);
  }
  const hidden = unplaced.length - shown.length;
  return paragraphs(
    suggested > 0 ? `${plural(suggested, 'fix is', 'fixes are')} offered as suggestions, for you to apply.` : '',
    ...shown,
    hidden > 0 ? `${plural(hidden, 'fix', 'fixes')} cannot be shown here.` : '',
  );
}

/** Empty unless every part of the fix can be shown. */
function spellOut({ id }: Finding, fixes: readonly FileFix[]): string {
  const parts = fixes.flatMap((fix, index) => {
    const action = fix.isNew ? 'create' : `replace lines ${fix.line} to ${fix.endLine} of`;
    return [`${index === 0 ? `For ${code(id)},` : 'Also'} ${action} ${code(fix.file)} with:`, fixBlock(fix, '')];
  });
  return parts.every(Boolean) ? paragraphs(...parts) : '';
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
