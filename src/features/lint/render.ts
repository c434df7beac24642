import { LINTERS, linterOf } from '../../checks/agents/linters.ts';
import { groupBy } from '../../core/collections.ts';
import { byLocation, type Confidence, type Finding } from '../../core/finding.ts';
import type { Report } from '../../core/report.ts';
import { plural } from '../../core/words.ts';
import { table } from '../../render/escape.ts';
import { renderMarkdown } from '../../render/markdown.ts';
import { findingBlock, footer, notReviewedBlock, type Paint, suppressedBlocks } from '../../render/text.ts';

const CERTAINTIES: readonly Confidence[] = ['high', 'medium', 'low'];
const HEADER = ['Linter', 'HIGH', 'MEDIUM', 'LOW', 'Fixable'];

const withStatus = ({ findings }: Report, status: Finding['status']): Finding[] =>
  findings.filter((finding) => finding.status === status);

export function withoutLow(report: Report): Report {
  return { ...report, findings: report.findings.filter(({ confidence }) => confidence !== 'low') };
}

/** The open findings of each linter that ran, by certainty, and their total. */
function summaryRows(report: Report): string[][] {
  const open = withStatus(report, 'open');
  const row = (name: string, findings: Finding[]): string[] => [
    name,
    ...CERTAINTIES.map((certainty) => String(findings.filter(({ confidence }) => confidence === certainty).length)),
    String(findings.filter(({ fix }) => fix).length),
  ];
  const ran = LINTERS.filter((linter) => report.checks.some(({ id, status }) => id === linter && status === 'ran'));
  const byLinter = groupBy(open, ({ rule }) => linterOf(rule));
  const rows = ran.map((linter) => row(linter, byLinter.get(linter) ?? []));
  return rows.length > 1 ? [...rows, row('Total', open)] : rows;
}

export function renderLintMarkdown(report: Report): string {
  const rows = summaryRows(report);
  return `${rows.length > 0 ? `${table(HEADER, rows)}\n\n` : ''}${renderMarkdown(report)}`;
}

export function renderLintText(
  report: Report,
  flags: { verbose?: boolean; showSuppressed?: boolean },
  paint: Paint,
): string {
  const rows = summaryRows(report);
  const align = ([name = '', ...counts]: string[]): string =>
    name.padEnd(10) + counts.map((count) => count.padStart(9)).join('');
  const section = (title: string, findings: Finding[]): string[] => {
    const blocks = findings.toSorted(byLocation).map((finding) => findingBlock(finding, paint));
    return blocks.length > 0 ? [paint(['bold', 'underline'], title), ...blocks] : [];
  };

  const open = withStatus(report, 'open');
  const groups = groupBy(open, ({ confidence, rule }) => `${confidence} ${linterOf(rule)}`);
  const listed = CERTAINTIES.filter((certainty) => flags.verbose || certainty !== 'low').flatMap((certainty) =>
    LINTERS.flatMap((linter) =>
      section(`${certainty.toUpperCase()} certainty: ${linter}`, groups.get(`${certainty} ${linter}`) ?? []),
    ),
  );
  const hidden = flags.verbose ? 0 : open.filter(({ confidence }) => confidence === 'low').length;
  const fixable = open.filter(({ fix }) => fix).length;
  const hints = [
    hidden > 0 && `--verbose lists ${plural(hidden, 'finding')} of LOW certainty.`,
    fixable > 0 && `--apply writes ${plural(fixable, 'fix', 'fixes')}.`,
  ];
  const blocks = [
    rows.length > 0
      ? [paint('bold', align(HEADER)), ...rows.map(align)].join('\n')
      : report.filesReviewed === 0 && 'No agent files found.',
    ...listed,
    ...section('Fixed', withStatus(report, 'fixed')),
    ...suppressedBlocks(report, paint, flags.showSuppressed),
    notReviewedBlock(report),
    [...hints, footer(report, paint)].filter(Boolean).join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
