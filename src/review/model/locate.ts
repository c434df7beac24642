// Finds the line of the change that a model's finding means. This is rule 3 of the contract.

import type { Hunk, LineRange } from '../../core/change.ts';
import { functionAround } from './excerpt.ts';
import type { ReplyEntry } from './reply.ts';

/** A file as the model saw it, and the lines on which a finding may stand. */
export interface SeenFile {
  lines: readonly string[];
  focus: ReadonlySet<number>;
  baseLines?: readonly string[];
  hunks?: readonly Hunk[];
}

/**
 * A quote counts for more than the line number, so this takes the nearest changed line that holds it.
 * A quote of removed code stands at the removal. One of an unchanged line, which is then `quotedLine`, stands at the
 * nearest change in the same function.
 */
export function locate(
  { file: named, line, evidence = '' }: Pick<ReplyEntry, 'file' | 'line' | 'evidence'>,
  files: ReadonlyMap<string, SeenFile>,
): (LineRange & { file: string; quotedLine?: number }) | undefined {
  const file = pathNamed(named, files, evidence.trim() !== '');
  const seen = files.get(file);
  if (!seen) return undefined;
  if (evidence.trim() === '') return seen.focus.has(line) ? { file, line, endLine: line } : undefined;

  // A model may copy our line numbers and marks along with the code, or wrap it in backticks.
  const bare = evidence
    .replace(/^\s*```\w*\n|^\s*`+|`+\s*$/g, '')
    .replace(/^ *(?:\d+(?: [+ ] |: ))|^ *[+-] |^\+/gm, '');
  const holding = (lines: readonly string[]): number[] =>
    [evidence, bare].flatMap((quote) => linesHoldingPieces(lines, quote));
  const nearest = (to: number, among: number[]): number | undefined =>
    among.filter((one) => seen.focus.has(one)).sort((a, b) => Math.abs(a - to) - Math.abs(b - to))[0];
  const inHead = holding(seen.lines);
  const changed =
    nearest(line, inHead) ??
    nearest(
      line,
      holding(seen.baseLines ?? []).flatMap((one) => removalAt(seen, one)),
    );
  if (changed !== undefined) return { file, line: changed, endLine: changed };

  const [quotedLine] = inHead.sort((a, b) => Math.abs(a - line) - Math.abs(b - line));
  const around = quotedLine && functionAround(seen.lines, quotedLine);
  const anchor =
    around &&
    nearest(
      quotedLine,
      [...seen.focus].filter((one) => one >= around.line && one <= around.endLine),
    );
  return anchor ? { file, line: anchor, endLine: anchor, quotedLine } : undefined;
}

/** A path that lacks its folders, or has more in front, counts only if one file fits and a quote can confirm it. */
function pathNamed(named: string, files: ReadonlyMap<string, SeenFile>, hasQuote: boolean): string {
  const path = files.has(named) ? named : named.replaceAll('\\', '/').replace(/^(?:\.?|[ab])\//, '');
  if (files.has(path) || !hasQuote) return path;
  const [only, other] = [...files.keys()].filter((file) => file.endsWith(`/${path}`) || path.endsWith(`/${file}`));
  return only && !other ? only : path;
}

/** A quote may leave lines out with an ellipsis. Each of its pieces must then be in the file. */
function linesHoldingPieces(lines: readonly string[], quote: string): number[] {
  const whole = linesHolding(lines, quote);
  if (whole.length > 0) return whole;
  const pieces = quote.split(/^[ \t]*(?:\.{3}|…)[ \t]*$/m).filter((piece) => piece.trim());
  const found = pieces.map((piece) => linesHolding(lines, piece));
  return found.every(({ length }) => length > 0) ? found.flat() : [];
}

/** The lines of the head at which a removed line of the base shows. */
function removalAt({ hunks = [] }: SeenFile, baseLine: number): number[] {
  const hunk = hunks.find(({ baseStart, baseCount }) => baseLine >= baseStart && baseLine < baseStart + baseCount);
  return hunk ? [hunk.headStart, hunk.headStart + 1] : [];
}

/** The lines that a copy of `quote` covers, ignoring white space. */
function linesHolding(lines: readonly string[], quote: string): number[] {
  const squeeze = (text: string): string => text.replace(/\s+/g, '');
  const wanted = squeeze(quote);
  const squeezed = lines.map(squeeze);
  const text = squeezed.join('');
  const holding: number[] = [];
  let [start, match] = [0, wanted ? text.indexOf(wanted) : -1];
  for (const [index, { length }] of squeezed.entries()) {
    if (match !== -1 && match + wanted.length <= start) match = text.indexOf(wanted, start - wanted.length + 1);
    if (match === -1) break;
    if (length > 0 && match < start + length) holding.push(index + 1);
    start += length;
  }
  return holding;
}
