import type { ModelMemory } from '../../core/claim.ts';
import type { Proposal } from './propose.ts';

/**
 * The memory for the review after `applied` went in. A fix may leave its finding's line alone, as a new
 * guard does, so its claim is let go and the passes read that file afresh.
 */
export function afterFixes(
  memory: ModelMemory | undefined,
  applied: readonly Pick<Proposal, 'finding'>[],
): ModelMemory | undefined {
  if (!memory) return undefined;
  const mended = applied.map(({ finding }) => finding).filter(({ rule }) => rule.startsWith('model/'));
  const isMended = (claim: ModelMemory['claims'][number]): boolean =>
    mended.some(
      ({ file, line, description }) => file === claim.file && line === claim.line && description === claim.description,
    );
  return {
    ...memory,
    read: memory.read.filter(({ file }) => !mended.some((finding) => finding.file === file)),
    claims: memory.claims.filter((claim) => !isMended(claim)),
  };
}
