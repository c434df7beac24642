import { styleText } from 'node:util';
import { groupBy } from '../core/collections.ts';
import type { Finding, Severity } from '../core/finding.ts';
import type { Report, ReportSection } from '../core/report.ts';
import { plural } from '../core/words.ts';
import { oneLine, printable } from './escape.ts';
import {
  blockerLines,
  EXCLUSIONS,
  headline,
  locationOf,
  noteLines,
  notReviewedInOrder,
  otherLocations,
  rulingSentence,
} from './wording.ts';

type Style = Parameters<typeof styleText>[0];
export type Paint = (style: Style, text: string) => string;

const SEVERITY_STYLES: Record<Severity, Style> = { critical: 'magenta', high: 'red', medium: 'yellow', low: 'cyan' };
const LISTED_FILES = 20;

export function painter(color: boolean): Paint {
  return (style, text) => (color ? styleText(style, text) : text);
}

interface TextOptions {
  sections?: readonly ReportSection[];
  paint?: Paint;
  showSuppressed?: boolean;
}

export function renderText(report: Report, options: TextOptions = {}): string {
  const { sections = [], paint = painter(false), showSuppressed } = options;
  // What a model flagged as false stays in sight, with its reason.
  const shown = report.findings.filter(({ status }) => status === 'open' || status === 'false-positive');
  const blocks = [
    ...sections.map(({ summary, lines }) => [summary, ...lines].join('\n')),
    ...shown.map((finding) => findingBlock(finding, paint)),
    ...suppressedBlocks(report, paint, showSuppressed),
    notReviewedBlock(report),
    footer(report, paint),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function findingBlock(finding: Finding, paint: Paint): string {
  const severity = paint(SEVERITY_STYLES[finding.severity], finding.severity);
  const doubt = finding.confidence === 'low' ? ' (low confidence)' : '';
  const details = [
    ...(finding.title ? [finding.title] : []),
    [finding.description, otherLocations(finding)].filter(Boolean).join(' '),
    ...(finding.suggestion ? [finding.suggestion] : []),
    ...(finding.reason ? [`${finding.status}: ${finding.reason}`] : []),
    ...(finding.fix?.lines ?? []).map((line) => `+ ${line}`),
  ];
  return [
    `${paint('bold', oneLine(locationOf(finding)))}  ${severity}${doubt}  ${paint('dim', `${finding.rule}  ${finding.id}`)}`,
    ...details.flatMap((text) => printable(text).split('\n')).map((line) => `  ${line}`),
  ].join('\n');
}

export function suppressedBlocks(report: Report, paint: Paint, isShown = false): string[] {
  const suppressed = report.findings.filter((finding) => finding.status === 'suppressed');
  if (isShown || suppressed.length === 0) return suppressed.map((finding) => findingBlock(finding, paint));
  return [paint('dim', `--show-suppressed lists ${plural(suppressed.length, 'suppressed finding')}.`)];
}

export function notReviewedBlock(report: Report): string {
  const files = notReviewedInOrder(report);
  if (files.length === 0) return '';
  const lines = files.slice(0, LISTED_FILES).map(({ file, reason }) => `  ${oneLine(file)} (${EXCLUSIONS[reason]})`);
  if (files.length > LISTED_FILES) lines.push(`  …and ${plural(files.length - LISTED_FILES, 'more file')}`);
  return ['Not reviewed:', ...lines].join('\n');
}

/** What ran, what did not, and the verdict. */
export function footer(report: Report, paint: Paint): string {
  const ran = report.checks.filter((check) => check.status === 'ran').map(({ id }) => id);
  const skipped = report.checks.filter((check) => check.status === 'skipped');
  // The secrets check also reads files that count as not reviewed.
  const scope = report.filesReviewed > 0 ? ` on ${plural(report.filesReviewed, 'file')}` : '';
  const coverage = [
    ...(ran.length > 0 ? [`Ran${scope}: ${ran.join(', ')}`] : []),
    ...[...groupBy(skipped, ({ reason }) => reason)].map(
      ([reason, checks]) => `Skipped ${checks.map(({ id }) => id).join(', ')}: ${reason}`,
    ),
  ];
  return [
    ...coverage.map((line) => paint('dim', oneLine(line))),
    ...[...noteLines(report), ...blockerLines(report), rulingSentence(report) ?? ''].filter(Boolean).map(oneLine),
    paint(report.verdict === 'pass' ? 'green' : 'red', headline(report)),
  ].join('\n');
}
