import type { Db } from '../../adapters/db/database.ts';
import { recordDecision } from '../../adapters/db/decisions.ts';
import { loadFindings } from '../../adapters/db/findings.ts';
import { type ReviewedRun, saveReport } from '../../adapters/db/runs.ts';
import type { DecisionKind } from '../../adapters/db/schema/reviews.ts';
import { toFinding } from '../../core/finding.ts';
import { withVerdict } from '../../core/report.ts';
import { isReason } from '../../core/words.ts';
import type { Invocation } from './command.ts';

interface Decision {
  kind: DecisionKind;
  reason: string;
  findingId?: string;
}

export function reasonIn(text: string): string | undefined {
  const reason = text.replace(/^[\s:,–—-]+/, '').trim();
  return isReason(reason) ? reason : undefined;
}

/** Keeps who decided what and why, and stores `run` with the findings as they now are, and their verdict. */
export async function applyDecision(
  tx: Db,
  run: ReviewedRun,
  invocation: Invocation,
  decision: Decision,
): Promise<void> {
  const { repositoryId, number, authorId, authorLogin } = invocation;
  await recordDecision(tx, {
    ...decision,
    repositoryId,
    number,
    authorId,
    authorLogin,
    headSha: run.headSha,
    base: run.base,
  });
  const findings = (await loadFindings(tx, invocation)).map(toFinding);
  await saveReport(tx, run.id, withVerdict({ ...run.report, findings }));
}
