// What a person's decision does to a blocked or incomplete review.

import type { Diagnostic } from '../core/finding.ts';
import { isLoweredPast } from '../core/finding.ts';
import { type Report, type Ruling, withVerdict } from '../core/report.ts';
import type { ModelMemory } from './model/memory.ts';
import { memoryOf } from './model/memory.ts';

/** Opens every flagged finding and restores a severity that was lowered below `fail-on`, with no new call to a model. Each keeps what it was flagged for. */
export function treatAsOpen(report: Report, by: string): Report {
  const reopen = <T extends Pick<Diagnostic, 'status' | 'reason' | 'severity' | 'loweredFrom'>>(item: T): T => {
    if (item.status === 'false-positive')
      return { ...item, status: 'open', reason: `Treated as open by ${by}. It was flagged. ${item.reason}` };
    if (item.status !== 'open' || !isLoweredPast(report.failOn, item)) return item;
    return {
      ...item,
      severity: item.loweredFrom,
      loweredFrom: undefined,
      reason: `Its severity was restored by ${by}. ${item.reason}`,
    };
  };
  const before = memoryOf(report);
  const memory = before && settled({ ...before, claims: before.claims.map(reopen) });
  return withVerdict({ ...report, findings: report.findings.map(reopen), block: undefined, memory });
}

export function withRuling(report: Report, ruling: Ruling): Report {
  const memory = memoryOf(report);
  if (!memory) return withVerdict({ ...report, ruling });
  // An abort rejects the flags, so the next review starts afresh instead of inheriting them.
  const afresh = {
    read: [],
    claims: memory.claims.filter((one) => one.status !== 'false-positive' && !isLoweredPast(report.failOn, one)),
  };
  return withVerdict({ ...report, ruling, memory: ruling.kind === 'abort' ? afresh : settled(memory) });
}

function settled({ read, claims }: ModelMemory): ModelMemory {
  return { read, claims: claims.map((diagnostic) => ({ ...diagnostic, isSettled: true })) };
}
