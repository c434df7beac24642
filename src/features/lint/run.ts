import type { Subject } from '../../checks/agents/discover.ts';
import { agentsCheck } from '../../checks/agents/index.ts';
import { LINTERS, type Linter, linterOf } from '../../checks/agents/linters.ts';
import { groupBy } from '../../core/collections.ts';
import type { Config } from '../../core/config/schema.ts';
import { messageOf } from '../../core/errors.ts';
import type { Finding } from '../../core/finding.ts';
import type { CheckOutcome, Report } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { reviewChange } from '../../review/engine.ts';
import type { Sandbox } from '../../review/sandbox/sandbox.ts';
import type { SuppressionOptions } from '../../review/suppression/suppress.ts';
import { type LintTarget, readTarget } from './target.ts';

export interface LintOptions {
  config: Config;
  sandbox: Sandbox;
  suppression: SuppressionOptions;
  focus?: Linter;
  apply?: boolean;
}

/** A fix can bring another within reach, as valid YAML does for every field, and two on one line take turns. */
const MAX_FIX_ROUNDS = 10;

/** Lints a target, and with `apply` fixes it until nothing more can be. Paths are from the target's root. */
export async function lintTarget(target: LintTarget, { apply, focus, ...options }: LintOptions): Promise<Report> {
  const fixed: Finding[] = [];
  const failures = new Map<string, string>();
  for (let round = 0; ; round++) {
    const { change, subjects, brokenLinks, notes } = await readTarget(target, options.config.ignore);
    const report = await reviewChange(change, {
      ...options,
      checks: [agentsCheck],
      settings: { agents: { focus, brokenLinks } },
    });
    const fixedNow = apply && round < MAX_FIX_ROUNDS ? await fixAll(target.root, report, change.head, failures) : [];
    for (const finding of fixedNow) fixed.push({ ...finding, status: 'fixed' });
    if (fixedNow.length > 0) continue;
    return {
      ...report,
      checks: report.checks.flatMap((check) => byLinter(check, report, subjects, focus)),
      findings: [...report.findings, ...fixed],
      notes: [...report.notes, ...notes, ...failures.values()],
    };
  }
}

async function fixAll(root: string, report: Report, head: Snapshot, failures: Map<string, string>): Promise<Finding[]> {
  const { applyFixes } = await import('../../adapters/git/apply-fixes.ts');
  const fixed: Finding[] = [];
  for (const [path, findings] of groupBy(report.findings, ({ file }) => file)) {
    const fixes = findings.flatMap((finding) =>
      finding.fix && finding.status === 'open' ? { ...finding.fix, finding } : [],
    );
    const reviewed = fixes.length > 0 ? await head.bytes(path) : undefined;
    try {
      if (reviewed) fixed.push(...(await applyFixes(root, path, reviewed, fixes)).map(({ finding }) => finding));
    } catch (error) {
      failures.set(path, `\`${path}\` could not be fixed: ${messageOf(error)}`);
    }
  }
  return fixed;
}

/** The linters are one check, so that they share each parsed file. To a user they are eight. */
function byLinter(
  check: CheckOutcome,
  { findings }: Report,
  subjects: readonly Subject[],
  focus?: Linter,
): CheckOutcome[] {
  if (check.status === 'skipped' && subjects.length > 0) return [check];
  const busy = new Set([...subjects.map(({ linter }) => linter), ...findings.map(({ rule }) => linterOf(rule))]);
  if (['skills', 'agent', 'prompt', 'claudemd'].some((linter) => busy.has(linter as Linter))) busy.add('cross-file');
  const linters = LINTERS.map((id): CheckOutcome => {
    if (focus && id !== focus) return { id, status: 'skipped', reason: `the focus is on ${focus}` };
    return busy.has(id) ? { id, status: 'ran' } : { id, status: 'skipped', reason: 'no files' };
  });
  return check.status === 'failed' ? [check, ...linters] : linters;
}

/** The report with its paths from `folder`. */
export function seenFrom(folder: string, report: Report): Report {
  const shorten = <T extends { file: string }>(item: T): T => ({ ...item, file: item.file.slice(folder.length + 1) });
  if (!folder) return report;
  return {
    ...report,
    findings: report.findings.map(shorten),
    notReviewed: report.notReviewed.map(shorten),
    addedSuppressions: report.addedSuppressions?.map(shorten),
  };
}
