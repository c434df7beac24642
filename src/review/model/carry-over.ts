// Carries a model's diagnostics from one review of a change to the next.

import { groupBy } from '../../core/collections.ts';
import { combine, mergePasses } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import { lineHash } from './files.ts';
import type { Remembered } from './memory.ts';
import { isSameProblem, keywordsOf, nameDifferentFaults } from './similarity.ts';

export interface HeadFile {
  lines: readonly string[];
  /** Every line that the change touches, read or not. */
  changed: ReadonlySet<number>;
}

/** A fix is left out, as the memory holds no code. */
export function remember({ fix, ...diagnostic }: ModelDiagnostic, { lines }: HeadFile): Remembered {
  const hashAt = (offset: number): string => lineHash(lines[diagnostic.line - 1 + offset]);
  return { ...diagnostic, marks: [hashAt(0), hashAt(-1), hashAt(1)] };
}

/** Finds each diagnostic's line again, in whichever file it now stands. A diagnostic ends when its line does. */
export function carryOver(diagnostics: readonly Remembered[], files: ReadonlyMap<string, HeadFile>): ModelDiagnostic[] {
  if (diagnostics.length === 0) return [];
  const wanted = new Set(diagnostics.map(({ marks }) => marks[0]));
  const locations = [...files].flatMap(([file, { lines, changed }]) =>
    [...changed].flatMap((line) => {
      const hash = lineHash(lines[line - 1]);
      return wanted.has(hash)
        ? { file, line, hash, above: lineHash(lines[line - 2]), below: lineHash(lines[line]) }
        : [];
    }),
  );
  const byHash = groupBy(locations, ({ hash }) => hash);

  return diagnostics.flatMap(({ marks: [hash, above, below], ...diagnostic }) => {
    const candidates = (byHash.get(hash) ?? [])
      .map((location) => ({
        ...location,
        fit: Number(location.above === above) + Number(location.below === below),
        isSameFile: location.file === diagnostic.file,
      }))
      .sort(
        (a, b) =>
          Number(b.isSameFile) - Number(a.isSameFile) ||
          b.fit - a.fit ||
          Math.abs(a.line - diagnostic.line) - Math.abs(b.line - diagnostic.line),
      );
    // A line such as `return;` stands in many places. In another file, or among equal lines, a neighbour must match too.
    const found = candidates.find(({ fit, isSameFile }) => fit > 0 || (isSameFile && candidates.length === 1));
    return found ? { ...diagnostic, file: found.file, line: found.line, endLine: found.line } : [];
  });
}

/**
 * Separates repeats of carried diagnostics from new ones. The same pass on the same line is a
 * repeat in any words, and a repeat cannot flag what was open.
 */
export function separateRepeats(
  carried: readonly ModelDiagnostic[],
  reported: readonly ModelDiagnostic[],
): { carried: ModelDiagnostic[]; fresh: ModelDiagnostic[] } {
  const known = [...carried];
  const repeated = new Set<number>();
  const fresh = mergePasses(reported).filter((diagnostic) => {
    const keywords = keywordsOf(diagnostic.description);
    const find = (matches: (old: ModelDiagnostic, index: number) => boolean): number =>
      known.findIndex(
        (old, index) => old.file === diagnostic.file && old.line === diagnostic.line && matches(old, index),
      );
    const alike = find((old) => isSameProblem(keywordsOf(old.description), keywords, true));
    const isReworded = (old: ModelDiagnostic, index: number): boolean =>
      !repeated.has(index) &&
      old.passes.some((pass) => diagnostic.passes.includes(pass)) &&
      !nameDifferentFaults(keywordsOf(old.description), keywords);
    const index = alike === -1 ? find(isReworded) : alike;
    const old = known[index];
    if (!old) return true;
    known[index] = combine(old, diagnostic);
    repeated.add(index);
    return false;
  });
  return { carried: known, fresh };
}
