import type { Change } from '../core/change.ts';
import type { Check, CheckResult } from '../core/check.ts';
import { uniqueBy } from '../core/collections.ts';
import type { CheckOutcome } from '../core/report.ts';
import { plural } from '../core/words.ts';
import type { CheckInput } from './sandbox/protocol.ts';
import type { Sandbox } from './sandbox/sandbox.ts';

export interface CheckRun extends Omit<CheckResult, 'coverage'> {
  outcome: CheckOutcome;
}

const LISTED_FAILURES = 5;

/** Runs one check in the sandbox, unless it does not apply, and says what it read. */
export async function runCheck(check: Check, change: Change, input: CheckInput, sandbox: Sandbox): Promise<CheckRun> {
  const { id } = check;
  const { config } = input;
  const skipReason = config.checks[id] === false ? 'switched off in the config' : check.skipReason(change, config);
  if (skipReason) return { diagnostics: [], outcome: { id, status: 'skipped', reason: skipReason } };

  const startedAt = performance.now();
  const { failures, coverage, caps, ...result } = await sandbox.run(id, change, input);
  const durationMs = Math.round(performance.now() - startedAt);
  const outcome = { id, durationMs, coverage, caps: uniqueBy(caps, ({ rule, text }) => `${rule} ${text}`) };
  if (failures.length === 0) return { ...result, outcome: skippedIfIdle({ ...outcome, status: 'ran' }) };
  const unlisted = failures.length - LISTED_FAILURES;
  const reasons = [...failures.slice(0, LISTED_FAILURES), ...(unlisted > 0 ? [plural(unlisted, 'more file')] : [])];
  return { ...result, outcome: { ...outcome, status: 'failed', reason: reasons.join('; ') } };
}

/** A check that read nothing does not count as having run. */
export function skippedIfIdle(outcome: CheckOutcome): CheckOutcome {
  const isIdle = outcome.status === 'ran' && outcome.coverage?.read.length === 0;
  return isIdle
    ? { ...outcome, status: 'skipped', reason: 'it read nothing, as no changed file is of its kind' }
    : outcome;
}
