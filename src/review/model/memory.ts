// Claims from one review of a change to the next.
import type { Claim, ModelMemory, RememberedClaim } from '../../core/claim.ts';
import { groupBy } from '../../core/collections.ts';
import { combine, mergeClaims } from './contract.ts';
import { lineHash } from './files.ts';
import { gistOf, isSameProblem, nameDifferentFaults } from './similarity.ts';

export const NO_MEMORY: ModelMemory = { read: [], claims: [] };

export interface FileNow {
  lines: readonly string[];
  /** Every line that the change touches, read or not. */
  changed: ReadonlySet<number>;
}

export function remember(claim: Claim, { lines }: FileNow): RememberedClaim {
  const hashAt = (offset: number): string => lineHash(lines[claim.line - 1 + offset]);
  return { ...claim, marks: [hashAt(0), hashAt(-1), hashAt(1)] };
}

/** Finds each claim's line again, in whichever file it now stands. A claim ends when its line does. */
export function carryOver(claims: readonly RememberedClaim[], files: ReadonlyMap<string, FileNow>): Claim[] {
  if (claims.length === 0) return [];
  const wanted = new Set(claims.map(({ marks }) => marks[0]));
  const places = [...files].flatMap(([file, { lines, changed }]) =>
    [...changed].flatMap((line) => {
      const hash = lineHash(lines[line - 1]);
      return wanted.has(hash)
        ? { file, line, hash, above: lineHash(lines[line - 2]), below: lineHash(lines[line]) }
        : [];
    }),
  );
  const byHash = groupBy(places, ({ hash }) => hash);

  return claims.flatMap(({ marks: [hash, above, below], ...claim }) => {
    const candidates = (byHash.get(hash) ?? [])
      .map((place) => ({
        ...place,
        fit: Number(place.above === above) + Number(place.below === below),
        isHome: place.file === claim.file,
      }))
      .sort(
        (a, b) =>
          Number(b.isHome) - Number(a.isHome) ||
          b.fit - a.fit ||
          Math.abs(a.line - claim.line) - Math.abs(b.line - claim.line),
      );
    // A line such as `return;` stands in many places. Away from home, or among its equals, a neighbour must agree too.
    const found = candidates.find(({ fit, isHome }) => fit > 0 || (isHome && candidates.length === 1));
    return found ? { ...claim, file: found.file, line: found.line, endLine: found.line } : [];
  });
}

/**
 * Sorts new claims into repeats of carried ones and real news. The same pass on the same line is a
 * repeat in any words, and a repeat cannot flag what was open.
 */
export function withNews(carried: readonly Claim[], reported: readonly Claim[]): { carried: Claim[]; news: Claim[] } {
  const known = [...carried];
  const repeated = new Set<number>();
  const news = mergeClaims(reported).filter((claim) => {
    const gist = gistOf(claim.description);
    const find = (matches: (old: Claim, index: number) => boolean): number =>
      known.findIndex((old, index) => old.file === claim.file && old.line === claim.line && matches(old, index));
    const alike = find((old) => isSameProblem(gistOf(old.description), gist, true));
    const isReworded = (old: Claim, index: number): boolean =>
      !repeated.has(index) &&
      old.passes.some((pass) => claim.passes.includes(pass)) &&
      !nameDifferentFaults(gistOf(old.description), gist);
    const index = alike === -1 ? find(isReworded) : alike;
    const old = known[index];
    if (!old) return true;
    known[index] = combine(old, claim);
    repeated.add(index);
    return false;
  });
  return { carried: known, news };
}
