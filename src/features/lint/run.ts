import type { FileInfo } from '../../checks/agents/discover.ts';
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

/** One fix can reveal another, as when repaired YAML exposes its fields, and two fixes to one line need two rounds. */
const MAX_FIX_ROUNDS = 10;

/** Lints a target. With `apply`, it writes the fixes and lints again until none is left. */
export async function lintTarget(target: LintTarget, { apply, focus, ...options }: LintOptions): Promise<Report> {
  const fixed: Finding[] = [];
  const failures = new Map<string, string>();
  for (let round = 0; ; round++) {
    const { change, agentFiles, brokenLinks, notes } = await readTarget(target, options.config.ignore);
    const report = await reviewChange(change, {
      ...options,
      checks: [agentsCheck],
      settings: { agents: { focus, brokenLinks } },
    });
    const fixedNow = apply && round < MAX_FIX_ROUNDS ? await fixAll(target.root, report, change.head, failures) : [];
    for (const finding of fixedNow) fixed.push({ ...finding, status: 'fixed' });
    if (fixedNow.length > 0) continue;
    return relativeTo(target.folder, {
      ...report,
      checks: report.checks.flatMap((check) => byLinter(check, report, agentFiles, focus)),
      findings: [...report.findings, ...fixed],
      notes: [...report.notes, ...notes, ...failures.values()],
    });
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

/** The linters run as one check so that they share each parsed file, but the report lists them separately. */
function byLinter(check: CheckOutcome, report: Report, files: readonly FileInfo[], focus?: Linter): CheckOutcome[] {
  if (check.status === 'skipped' && files.length > 0) return [check];
  const active = new Set([...files.map(({ linter }) => linter), ...report.findings.map(({ rule }) => linterOf(rule))]);
  if (['skills', 'agent', 'prompt', 'claudemd'].some((linter) => active.has(linter as Linter)))
    active.add('cross-file');
  const linters = LINTERS.map((id): CheckOutcome => {
    if (focus && id !== focus) return { id, status: 'skipped', reason: `the focus is on ${focus}` };
    return active.has(id) ? { id, status: 'ran' } : { id, status: 'skipped', reason: 'no files' };
  });
  return check.status === 'failed' ? [check, ...linters] : linters;
}

/** Makes the report's paths relative to `folder`. */
function relativeTo(folder: string, report: Report): Report {
  const shorten = <T extends { file: string }>(item: T): T => ({ ...item, file: item.file.slice(folder.length + 1) });
  if (!folder) return report;
  return {
    ...report,
    findings: report.findings.map(shorten),
    notReviewed: report.notReviewed.map(shorten),
    addedSuppressions: report.addedSuppressions?.map(shorten),
  };
}
