import { groupBy } from '../core/collections.ts';
import { counts, type Finding } from '../core/finding.ts';
import type { Report, ReportSection } from '../core/report.ts';
import { plural, shorten, shortSha } from '../core/words.ts';
import { code, encodePath, prose, table } from './escape.ts';
import {
  blockerLines,
  checkNames,
  EXCLUSIONS,
  headline,
  locationOf,
  noteLines,
  notReviewedInOrder,
  otherLocations,
  rulingSentence,
} from './wording.ts';

export interface MarkdownOptions {
  sections?: readonly ReportSection[];
  /** Such as `https://github.com/owner/repo`. With it, locations become links. */
  repositoryUrl?: string;
  /** The most rows in any one list. */
  maxRows?: number;
}

export function renderMarkdown(report: Report, options: MarkdownOptions = {}): string {
  const { sections = [], maxRows = Number.POSITIVE_INFINITY } = options;
  const capped = <T>(items: readonly T[], render: (shown: T[]) => string): string => {
    if (items.length === 0) return '';
    const more = items.length > maxRows ? `\n\n…and ${plural(items.length - maxRows, 'more', 'more')}.` : '';
    return render(items.slice(0, maxRows)) + more;
  };
  const location = (finding: Finding): string => linkedLocation(finding, report, options);

  const open = report.findings.filter(counts);
  const closed = report.findings.filter(({ status, confidence }) => status !== 'open' && confidence !== 'low');
  const ruling = rulingSentence(report);
  const blocks = [
    `### ${headline(report)}`,
    ruling && prose(ruling),
    bullets(blockerLines(report).map(prose)),
    capped(open, (shown) =>
      table(
        ['Severity', 'Where', 'Finding', 'Id'],
        shown.map((finding) => [
          finding.severity,
          location(finding),
          `${prose(`${finding.description} ${otherLocations(finding)}`)} ${prose(`${finding.suggestion} ${finding.reason ?? ''}`)} (${code(finding.rule)})`,
          code(finding.id),
        ]),
      ),
    ),
    ...sections.map(
      ({ summary, table: { header, rows } }) =>
        folded(
          summary,
          capped(rows, (shown) => table(header, shown)),
        ) || summary,
    ),
    capped(noteLines(report), (shown) => bullets(shown.map(prose))),
    folded(
      `Closed: ${plural(closed.length, 'finding')}`,
      capped(closed, (shown) =>
        table(
          ['Status', 'Where', 'Finding', 'Why', 'Id'],
          shown.map((finding) => [
            finding.status,
            code(locationOf(finding)),
            `${prose(shorten(finding.description, 200))} (${code(finding.rule)})`,
            prose(finding.reason ?? ''),
            code(finding.id),
          ]),
        ),
      ),
    ),
    folded(
      `Not reviewed: ${plural(report.notReviewed.length, 'file')}`,
      capped(notReviewedInOrder(report), (shown) =>
        bullets(shown.map(({ file, reason }) => `${code(file)}: ${EXCLUSIONS[reason]}`)),
      ),
    ),
    folded(
      `Checks on ${plural(report.filesReviewed, 'file')}${report.headSha ? ` at ${shortSha(report.headSha)}` : ''}`,
      bullets(checkLines(report)),
    ),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

/** The fullest rendering within `maxBytes`. Whole rows go, so that no table or fence is cut open. */
export function renderMarkdownWithin(report: Report, maxBytes: number, options: MarkdownOptions): string {
  for (let maxRows = 128; ; maxRows = Math.floor(maxRows / 2)) {
    const markdown = renderMarkdown(report, { ...options, maxRows });
    if (Buffer.byteLength(markdown) <= maxBytes) return markdown;
    if (maxRows === 0) return `### ${headline(report)}\n`;
  }
}

function checkLines({ checks }: Report): string[] {
  const groups = groupBy(checks, ({ id, status, reason }) => (reason ? `${status}: ${reason}` : `${status} ${id}`));
  return [...groups.values()].flatMap((group) =>
    group
      .slice(0, 1)
      .map(({ status, reason }) => prose(`${checkNames(group)} ${status}${reason ? `: ${reason}` : ''}`)),
  );
}

function linkedLocation(finding: Finding, { headSha }: Report, { repositoryUrl }: MarkdownOptions): string {
  const label = code(locationOf(finding));
  if (!repositoryUrl || !headSha) return label;
  return `[${label}](${repositoryUrl}/blob/${headSha}/${encodePath(finding.file)}#L${finding.line})`;
}

function bullets(items: readonly string[]): string {
  return items.map((item) => `- ${item}`).join('\n');
}

function folded(title: string, body: string): string {
  return body && `<details><summary>${title}</summary>\n\n${body}\n\n</details>`;
}
