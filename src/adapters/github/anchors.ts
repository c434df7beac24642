import type { ChangedFile, LineRange } from '../../core/change.ts';
import type { Anchor, Finding } from '../../core/finding.ts';

const CONTEXT_LINES = 3;

/** The hunks as GitHub shows them at the head: with context, and joined where that meets. */
export function shownRanges(file: ChangedFile): LineRange[] {
  const ranges: LineRange[] = [];
  for (const { headStart, headCount } of file.plainDiff ? file.hunks : []) {
    const first = headCount === 0 ? headStart + 1 : headStart;
    const range = { line: Math.max(1, first - CONTEXT_LINES), endLine: first + headCount - 1 + CONTEXT_LINES };
    const previous = ranges.at(-1);
    if (previous && range.line <= previous.endLine + 1) previous.endLine = range.endLine;
    else ranges.push(range);
  }
  return ranges;
}

export function isWithin(ranges: readonly LineRange[], { line, endLine }: LineRange): boolean {
  return ranges.some((range) => range.line <= line && endLine <= range.endLine);
}

/** A comment must lie inside one hunk, and a suggestion replaces exactly the lines that its comment is on. */
export function anchorFor(finding: Finding, ranges: readonly LineRange[]): Anchor | undefined {
  const { fix } = finding;
  if (fix && isWithin(ranges, fix)) return { line: fix.line, endLine: fix.endLine, coversFix: true };
  const range = ranges.find(({ line, endLine }) => line <= finding.endLine && finding.line <= endLine);
  if (!range) return undefined;
  return {
    line: Math.max(finding.line, range.line),
    endLine: Math.min(finding.endLine, range.endLine),
    coversFix: false,
  };
}

/** The same ranges, from a patch that GitHub made. */
export function patchRanges(patch: string): LineRange[] {
  return [...patch.matchAll(/(?<![^\n])@@ -[\d,]+ \+(\d+)(?:,(\d+))? @@/g)].map(([, start, count = 1]) => ({
    line: Number(start),
    endLine: Number(start) + Number(count) - 1,
  }));
}
