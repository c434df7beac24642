// Merges reports of one problem. Reviews and discovery share this, and each says how two reports combine.

import type { Diagnostic } from '../../core/finding.ts';
import { isSameProblem, type Keywords, keywordsOf } from './similarity.ts';

const NEARBY_LINES = 3;

function distance(a: Diagnostic, b: Diagnostic): number {
  return a.file === b.file ? Math.max(0, a.line - b.endLine, b.line - a.endLine) : Number.POSITIVE_INFINITY;
}

/** Merges a model's reports into the earliest of each problem. `sourcesOf` names the passes that made a report. */
export function mergeDuplicates<T extends Diagnostic>(
  reports: readonly T[],
  sourcesOf: (report: T) => readonly string[],
  combine: (kept: T, next: T) => T,
): T[] {
  const merge = (items: readonly T[], isNear: (kept: T, next: T) => boolean): T[] => {
    const merged: { kept: T; keywords: Keywords }[] = [];
    for (const next of items) {
      const keywords = keywordsOf(next.description);
      const match = merged.find(
        (entry) => isNear(entry.kept, next) && isSameProblem(entry.keywords, keywords, entry.kept.line === next.line),
      );
      if (match) match.kept = combine(match.kept, next);
      else merged.push({ kept: next, keywords });
    }
    return merged.map(({ kept }) => kept);
  };
  // When one pass reports a fault on two lines, it means two faults.
  return merge(
    merge(reports, (kept, next) => distance(kept, next) === 0),
    (kept, next) =>
      distance(kept, next) <= NEARBY_LINES && !sourcesOf(kept).some((source) => sourcesOf(next).includes(source)),
  );
}

/** Merges each of a model's reports into the rule's diagnostic that it repeats, and returns the others as they are. */
export function mergeIntoRules<R extends Diagnostic, M extends Diagnostic>(
  byRules: readonly R[],
  byModel: readonly M[],
  combine: (kept: R, next: M) => R,
): { byRules: R[]; byModel: M[] } {
  const merged = [...byRules];
  const others = byModel.filter((next) => {
    const keywords = keywordsOf(next.description);
    const within = (lines: number): R | undefined =>
      merged.find((kept) => {
        const apart = distance(kept, next);
        return apart <= lines && isSameProblem(keywordsOf(`${kept.rule} ${kept.description}`), keywords, apart === 0);
      });
    const match = within(0) ?? within(NEARBY_LINES);
    if (match) merged[merged.indexOf(match)] = combine(match, next);
    return !match;
  });
  return { byRules: merged, byModel: others };
}
