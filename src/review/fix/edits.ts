import * as z from 'zod';
import type { Fix } from '../../core/finding.ts';
import { MASK } from '../../core/redact.ts';

const editSchema = z.object({ find: z.string().min(1), replace: z.string() });
export const editListSchema = z.array(editSchema).max(10);
export type Edit = z.infer<typeof editSchema>;

const fileEditSchema = z.union([
  editSchema.extend({ file: z.string().nullish() }),
  z.object({ file: z.string(), create: z.string().min(1).max(100_000) }),
]);
const editsSchema = z.object({ edits: z.array(fileEditSchema).max(20) });
export type FileEdit = z.infer<typeof fileEditSchema>;

const DEBUG_OUTPUT =
  /^\s*(?:debugger;?|breakpoint\(\)|(?:console\.(?:log|debug|trace|dir)|print|pprint|fmt\.Print(?:ln|f)?|System\.out\.print(?:ln)?|dbg!|var_dump)\(.*\);?)\s*$/;
const PLACEHOLDER = /^\s*(?:\/\/|#|\/\*)\s*(?:TODO|FIXME|XXX|HACK|placeholder|your code here)\b/i;
/** Stands where the model left real code out. Removing the comment would hide that the code is gone. */
const ELISION = /^\s*(?:\/\/|#|\/\*)\s*(?:\.\.\.|…|(?:rest of|existing|remaining|unchanged) )/i;

export function readEdits(candidates: readonly unknown[]): FileEdit[] | undefined {
  return candidates.map((candidate) => editsSchema.safeParse(candidate).data?.edits).findLast(Boolean);
}

/** A model's edits as one fix, without the debug output and placeholders that they add. Undefined unless each applies exactly. */
export function editsToFix(text: string, edits: readonly Edit[]): Fix | undefined {
  let edited = text;
  for (const { find, replace } of edits) {
    const at = edited.indexOf(find);
    if (at === -1 || edited.includes(find, at + 1) || replace.includes(MASK)) return undefined;
    edited = edited.slice(0, at) + replace.replaceAll('\r\n', '\n') + edited.slice(at + find.length);
  }
  return cleanFix(text, edited);
}

/** The same for the text of a new file. */
export function newFileFix(content: string): Fix | undefined {
  return content.includes(MASK) ? undefined : cleanFix('', content.replaceAll('\r\n', '\n').replace(/\n?$/, '\n'));
}

function cleanFix(text: string, edited: string): Fix | undefined {
  const before = text.split('\n');
  const existing = new Set(before.map((line) => line.trim()));
  const adds = (pattern: RegExp, line: string): boolean => !existing.has(line.trim()) && pattern.test(line);
  if (edited.split('\n').some((line) => adds(ELISION, line))) return undefined;
  const after = edited.split('\n').filter((line) => !adds(DEBUG_OUTPUT, line) && !adds(PLACEHOLDER, line));
  return differingLines(before, after);
}

function differingLines(before: readonly string[], after: readonly string[]): Fix | undefined {
  const shortest = Math.min(before.length, after.length);
  let same = 0;
  while (same < shortest && before[same] === after[same]) same++;
  if (same === before.length && same === after.length) return undefined;
  let sameAtEnd = 0;
  while (sameAtEnd < shortest - same && before.at(-1 - sameAtEnd) === after.at(-1 - sameAtEnd)) sameAtEnd++;
  // A fix replaces at least one line, so a pure insertion takes a neighbour in.
  if (same + sameAtEnd === before.length) {
    if (same > 0) same--;
    else sameAtEnd--;
  }
  return { line: same + 1, endLine: before.length - sameAtEnd, lines: after.slice(same, after.length - sameAtEnd) };
}
