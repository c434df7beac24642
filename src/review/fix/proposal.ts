import { fixBytes } from '../../adapters/git/fix-bytes.ts';
import { groupBy } from '../../core/collections.ts';
import type { FileFix, Finding } from '../../core/finding.ts';

/** A fix for one finding. It goes in as a whole or not at all. */
export interface Proposal {
  finding: Finding;
  /** One for each file that it edits or creates. */
  fixes: FileFix[];
  /** A model's fix for a critical or high finding. A person must see it first. */
  needsApproval: boolean;
}

export function filesOf({ fixes }: Pick<Proposal, 'fixes'>): string[] {
  return fixes.map(({ file }) => file);
}

/**
 * The files' new contents, from those proposals of which every part can go in. They must not overlap.
 * `originals` holds the files that may be written, and a new file is empty there.
 */
export function applyProposals(
  proposals: readonly Proposal[],
  originals: ReadonlyMap<string, Uint8Array>,
): { applied: Proposal[]; files: Map<string, Uint8Array> } {
  const applied = proposals.filter(({ fixes }) =>
    fixes.every((fix) => {
      const original = originals.get(fix.file);
      return original && fixBytes(original, [fix]).applied.length > 0;
    }),
  );
  const byFile = groupBy(
    applied.flatMap(({ fixes }) => fixes),
    ({ file }) => file,
  );
  const files = new Map<string, Uint8Array>();
  for (const [path, original] of originals) {
    const fixes = byFile.get(path);
    if (fixes) files.set(path, fixBytes(original, fixes).bytes);
  }
  return { applied, files };
}
