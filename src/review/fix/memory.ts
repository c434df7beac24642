import { isByModel } from '../../core/finding.ts';
import type { Report } from '../../core/report.ts';
import type { ModelMemory, Remembered } from '../model/memory.ts';
import { memoryOf } from '../model/memory.ts';
import type { Proposal } from './proposal.ts';

/**
 * The memory for the review after `applied` went in. A fix may leave its finding's line alone, as a new
 * guard does, so its diagnostic is dropped and the passes read that file afresh.
 */
export function memoryAfterFixes(
  report: Report,
  applied: readonly Pick<Proposal, 'finding'>[],
): ModelMemory | undefined {
  const memory = memoryOf(report);
  if (!memory) return undefined;
  const fixed = applied.map(({ finding }) => finding).filter(isByModel);
  const isFixed = (old: Remembered): boolean =>
    fixed.some(
      ({ file, line, description }) => file === old.file && line === old.line && description === old.description,
    );
  return {
    ...memory,
    read: memory.read.filter(({ file }) => !fixed.some((finding) => finding.file === file)),
    claims: memory.claims.filter((old) => !isFixed(old)),
  };
}
