import type { Report } from '../core/report.ts';
import { publicReport, toJson } from '../render/json.ts';
import { renderMarkdown } from '../render/markdown.ts';
import { toSarif } from '../render/sarif.ts';
import { type Paint, painter, renderText } from '../render/text.ts';
import { VERDICT_EXIT } from './exit-codes.ts';
import type { ReportFormat } from './options.ts';

export function terminalPaint(): Paint {
  return painter(process.stdout.isTTY && process.stdout.hasColors());
}

export async function formatReport(report: Report, format: ReportFormat, showSuppressed = false): Promise<string> {
  const { RULES, sectionsOf } = await import('../checks/registry.ts');
  const sections = sectionsOf(report);
  switch (format) {
    case 'text':
      return renderText(report, { sections, paint: terminalPaint(), showSuppressed });
    case 'json':
      return toJson(publicReport(report, sections));
    case 'markdown':
      return renderMarkdown(report, { sections });
    case 'sarif':
      return toJson(toSarif(report, RULES));
  }
}

/** Prints a report and returns the exit code of its verdict. */
export async function printReport(report: Report, format: ReportFormat, showSuppressed = false): Promise<number> {
  process.stdout.write(await formatReport(report, format, showSuppressed));
  return VERDICT_EXIT[report.verdict];
}
