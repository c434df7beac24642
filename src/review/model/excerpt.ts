import type { Hunk, LineRange } from '../../core/change.ts';
import { shorten } from '../../core/words.ts';

const CONTEXT_LINES = 3;
const FURTHEST_LINES = 80;
const LONGEST_LINE = 2000;
/** The step in `Row.position` between two excerpts. It is more than any view takes as context. */
const GAP = 100;

const CONTROL_FLOW =
  /^\W*(?:if|else|elif|for|foreach|while|switch|case|try|catch|except|finally|do|with|match|select|return)\b/;
const FUNCTION_HEAD = /\b(?:function|def|func|fn|fun|sub)\b|=>\s*\{?$|\)[^()]{0,100}\{$/;

export const indentOf = (line: string): number => line.search(/\S/);

/** Widens a range to the function around it. It goes by indentation, so it works in any language and on broken code. */
export function enclosingRange(lines: readonly string[], { line, endLine }: LineRange): LineRange {
  const start = functionStart(lines, line) ?? line;
  const last = functionStart(lines, endLine);
  const end = last === undefined ? endLine : functionEnd(lines, last, endLine);
  return {
    line: Math.max(1, Math.min(start, line - CONTEXT_LINES)),
    endLine: Math.min(lines.length, Math.max(end, endLine + CONTEXT_LINES)),
  };
}

/** The function that holds a line, if there is one. */
export function functionAround(lines: readonly string[], line: number): LineRange | undefined {
  const start = functionStart(lines, line);
  return start === undefined ? undefined : { line: start, endLine: functionEnd(lines, start, line) };
}

function functionStart(lines: readonly string[], from: number): number | undefined {
  let depth = Number.POSITIVE_INFINITY;
  for (let number = from; number >= Math.max(1, from - FURTHEST_LINES); number--) {
    const text = (lines[number - 1] ?? '').slice(0, 400).trimEnd();
    const indent = indentOf(text);
    // A line that opens with a closing bracket ends a signature that began further up.
    if (indent === -1 || indent >= depth || (number < from && /^\s*\)/.test(text))) continue;
    const next = (lines[number] ?? '').trim();
    const opensOnNextLine = text === text.replace(/\{$/, '') && next === '{';
    const isHead =
      FUNCTION_HEAD.test(text) ||
      (opensOnNextLine && text.endsWith(')')) ||
      (number < from && /^[\w\s]+\($/.test(text));
    if (isHead && !CONTROL_FLOW.test(text)) return number;
    if (text.trim() !== '{') depth = indent;
  }
  return undefined;
}

function functionEnd(lines: readonly string[], start: number, from: number): number {
  const depth = indentOf(lines[start - 1] ?? '');
  for (let number = Math.max(from, start + 1); number <= Math.min(lines.length, from + FURTHEST_LINES); number++) {
    const text = lines[number - 1] ?? '';
    if (indentOf(text) === -1 || indentOf(text) > depth || /^\s*(?:\{|\).*[{:])\s*$/.test(text.slice(0, 400))) continue;
    return /^\s*(?:[})]|end\b)/.test(text) ? number : number - 1;
  }
  return Math.min(lines.length, from + FURTHEST_LINES);
}

/** Joins ranges that have at most `gap` lines between them. */
export function joinRanges(ranges: readonly LineRange[], gap = 0): LineRange[] {
  const joined: LineRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.line - b.line)) {
    const last = joined.at(-1);
    if (last && range.line <= last.endLine + gap + 1) last.endLine = Math.max(last.endLine, range.endLine);
    else joined.push({ ...range });
  }
  return joined;
}

/** One line of a diff. A removed line has the number of the line before which it stood. */
export interface Row {
  line: number;
  mark: '+' | '-' | ' ';
  text: string;
  /** Rows with nothing left out between them have consecutive positions. */
  position: number;
}

export function numbered(line: number, mark: Row['mark'], text: string): string {
  // A removed line is padded, so that its indentation lines up with that of its neighbours.
  return `${mark === '-' ? ' '.repeat(String(line).length) : line} ${mark} ${shorten(text, LONGEST_LINE)}`;
}

export function formatRows(rows: readonly Row[]): string[] {
  return rows.flatMap(({ line, mark, text, position }, index) => [
    ...(index > 0 && rows[index - 1]?.position !== position - 1 ? ['...'] : []),
    numbered(line, mark, text),
  ]);
}

export interface Sides {
  lines: readonly string[];
  baseLines: readonly string[];
  hunks: readonly Hunk[];
}

/** The functions around `focus` as a numbered diff. Only lines in `focus` are marked as added. */
export function diffExcerpt(sides: Sides, focus: ReadonlySet<number>): string[] {
  return formatRows(diffRows(sides, focus));
}

export function diffRows({ lines, baseLines, hunks }: Sides, focus: ReadonlySet<number>): Row[] {
  const removedBefore = new Map<number, readonly string[]>();
  const added = new Set<number>();
  for (const { baseStart, baseCount, headStart, headCount } of hunks) {
    removedBefore.set(
      headCount === 0 ? headStart + 1 : headStart,
      baseLines.slice(baseStart - 1, baseStart - 1 + baseCount),
    );
    for (let line = headStart; line < headStart + headCount; line++) added.add(line);
  }

  const rows: Row[] = [];
  const runs = joinRanges([...focus].map((line) => ({ line, endLine: line })));
  for (const [gaps, range] of joinRanges(
    runs.map((run) => enclosingRange(lines, run)),
    CONTEXT_LINES,
  ).entries()) {
    const add = (line: number, mark: Row['mark'], text: string): void =>
      void rows.push({ line, mark, text, position: rows.length + gaps * GAP });
    const addRemoved = (line: number): void => {
      for (const text of removedBefore.get(line) ?? []) add(line, '-', text);
    };
    for (let line = range.line; line <= range.endLine; line++) {
      addRemoved(line);
      add(line, added.has(line) && focus.has(line) ? '+' : ' ', lines[line - 1] ?? '');
    }
    if (range.endLine === lines.length) addRemoved(lines.length + 1);
  }
  return rows;
}

export function plainExcerpt(lines: readonly string[], { line, endLine }: LineRange): string {
  return lines
    .slice(line - 1, endLine)
    .map((text, offset) => numbered(line + offset, ' ', text))
    .join('\n');
}
