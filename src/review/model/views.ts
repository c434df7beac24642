// Ways to show less than the whole functions of a change. Each keeps some of the rows, in their order.

import { isSource } from '../../core/classify.ts';
import { indentOf, type Row } from './excerpt.ts';

export type View = (rows: readonly Row[], path: string) => Row[];

const COMMENT = /^\s*(?:\/\/|\/\*|\*(?:\s|\/|$)|#(?:\s|$)|$)/;
const IMPORT =
  /^\s*(?:import|from|(?:pub )?(?:use|mod)|using|package|namespace|#\s*include)\b|\brequire\(|\bfrom ['"]|^\s*"[\w./-]+"$/;
const DECLARATION =
  /^\s*(?:export|pub|public|protected|module|class|interface|trait|struct|enum|impl|type|(?:async )?(?:def|function|fn)|func|fun)\b/;
const BRANCH = /\b(?:if|elif|else|unless|switch|case|match|when|catch|except|rescue|throw|raise|panic)\b/;
const LOOP = /^\W*(?:for|foreach|while|loop|do|until)\b|\.(?:for_?each|each|map|flat_?map|filter|reduce)\b/i;
/** Words for waiting, input and output, whole-collection work and things that must be released. */
const COSTLY =
  /await|sleep|sync\b|lock|mutex|thread|spawn|\bgo |\bdefer\b|timer|timeout|interval|listen|subscribe|cache|memo|pool|buffer|alloc|clone|copy|sort|regex|compile|(?:query|select|exec|fetch|find|load|save|open|close|read|write|send|connect|request|includes|indexof|contains)\w*\(/i;

const isChanged = ({ mark }: Row): boolean => mark !== ' ';
const start = ({ text }: Row): string => text.slice(0, 400);
const isChangedCode = (row: Row): boolean => isChanged(row) && !COMMENT.test(start(row));

/** The changed lines with `context` lines around them, under the lines that open their blocks. */
export function nearChanges(rows: readonly Row[], context: number): Row[] {
  return select(rows, isChanged, context);
}

/** The changes that are in a loop, or that can cost time or hold a resource. */
export const costView: View = (rows, path) =>
  isSource(path)
    ? select(
        rows,
        (row, openers) =>
          isChangedCode(row) && (COSTLY.test(start(row)) || [row, ...openers].some((one) => LOOP.test(start(one)))),
        1,
      )
    : [];

/** What there is to test: new declarations and branches, and the first line of every other edit. */
export const branchView: View = (rows, path) =>
  isSource(path)
    ? select(
        rows,
        (row, _, previous) =>
          isChangedCode(row) &&
          !IMPORT.test(start(row)) &&
          (previous?.mark !== row.mark ||
            (row.mark === '+' && [BRANCH, DECLARATION].some((one) => one.test(start(row))))),
        0,
      )
    : [];

/** The changed imports and outermost declarations. */
export const outlineView: View = (rows, path) =>
  isSource(path)
    ? select(
        rows,
        (row) =>
          isChangedCode(row) && (IMPORT.test(start(row)) || (indentOf(row.text) === 0 && DECLARATION.test(start(row)))),
        0,
      )
    : [];

function select(
  rows: readonly Row[],
  isWanted: (row: Row, openers: readonly Row[], previous: Row | undefined) => boolean,
  context: number,
): Row[] {
  const kept = new Set<Row>();
  let openers: Row[] = [];
  for (const [index, row] of rows.entries()) {
    const previous = rows[index - 1];
    const indent = indentOf(row.text);
    if (previous && row.position !== previous.position + 1) openers = [];
    // A closing bracket can end a signature, whose first line still opens the block.
    const isCode = !COMMENT.test(start(row)) && !/^\s*[){]/.test(row.text);
    if (isCode) openers = openers.filter(({ text }) => indentOf(text) < indent);
    if (isWanted(row, openers, previous)) {
      const near = rows
        .slice(Math.max(0, index - context), index + context + 1)
        .filter(({ position }) => Math.abs(position - row.position) <= context);
      for (const one of [...openers, ...near]) kept.add(one);
    }
    if (isCode) openers.push(row);
  }
  return rows.filter((row) => kept.has(row));
}
