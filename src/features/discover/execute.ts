import { applyFixes } from '../../adapters/git/apply-fixes.ts';
import { commitFiles, uncommittedPaths } from '../../adapters/git/commit-files.ts';
import type { Git } from '../../adapters/git/run.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { plural } from '../../core/words.ts';
import { code, prose, table } from '../../render/escape.ts';
import { MAX_ITERATIONS } from '../../review/fix/loop.ts';
import { type Proposal, proposeFixes } from '../../review/fix/propose.ts';
import type { FixContext } from '../../review/fix/verify.ts';
import { type DiscoveryFinding, isByModel } from './finding.ts';
import { PERSPECTIVE_NAMES } from './perspectives.ts';
import { scanByRules } from './rule-scan.ts';
import type { Run } from './store/run.ts';
import { readTarget } from './target.ts';
import { type Task, type TaskResult, taskRecord, taskTitle } from './tasks.ts';

export interface ExecuteOptions extends Omit<FixContext, 'head'> {
  git: Git;
  /** The files as they were scanned. */
  scanned: ReadonlyMap<string, string | undefined>;
  /** Shows a model's fix to a person. With nobody to ask, every fix goes in and nothing is committed. */
  approve?(proposal: Proposal, head: Snapshot): Promise<boolean>;
}

export type ExecutedTask = Pick<Task, 'id' | 'file'> & TaskResult;

/** Carries out the tasks in order, and records each as it ends. One that fails does not stop the rest. */
export async function execute(tasks: readonly Task[], run: Run, options: ExecuteOptions): Promise<ExecutedTask[]> {
  const executed: ExecutedTask[] = [];
  const events: string[] = [];
  for (const task of tasks) await run.write(`.task/${task.id}.json`, taskRecord(task, run.id));
  for (const task of tasks) {
    const result = await executeTask(task, options);
    executed.push({ id: task.id, file: task.file, ...result });
    events.push(
      `- ${new Date().toISOString()} ${task.id} ${result.status}${result.reason ? `: ${prose(result.reason)}` : ''}\n`,
    );
    await run.write(`.task/${task.id}.json`, taskRecord(task, run.id, result));
    await run.write('execution-events.md', `# Events of ${run.id}\n\n${events.join('')}`);
    await run.write('execution.md', `# Execution of ${run.id}\n\n${resultTable(executed)}\n`);
  }
  return executed;
}

async function executeTask(task: Task, options: ExecuteOptions): Promise<TaskResult> {
  const { git, approve, model } = options;
  const skipped = (reason: string): TaskResult => ({ status: 'skipped', reason, fixed: 0, committed: false });
  if ((await uncommittedPaths(git)).has(task.file)) return skipped('the file has uncommitted work');
  if ((await workTreeSnapshot(git).text(task.file)) !== options.scanned.get(task.file))
    return skipped('the file has changed since the scan');
  if (!model && !task.findings.some(({ fix }) => fix)) return skipped('no rule has a fix for it, and no model is set');

  const progress = { left: [...task.findings] as DiscoveryFinding[], edits: 0, declined: 0 };
  const tally = () => ({ fixed: task.findings.length - progress.left.length, committed: false });
  try {
    for (
      let iteration = 0;
      iteration < MAX_ITERATIONS && progress.left.length > 0 && progress.declined === 0;
      iteration++
    ) {
      const { applied, declined } = await fixOnce(task.file, progress.left, options);
      progress.declined = declined;
      if (applied.length === 0) break;
      progress.edits += applied.length;
      progress.left = await remainingFindings(task.file, progress.left, applied, options);
    }
    const committed = !!approve && progress.edits > 0;
    if (committed) await commitFiles(git, [task.file], `fix: ${taskTitle(task).replace(/^Fix /, '')}`);
    if (progress.left.length === 0) return { status: 'completed', ...tally(), committed };
    if (progress.declined > 0) return { ...skipped('a fix was declined'), ...tally(), committed };
    return {
      status: 'failed',
      reason: `no sound fix was found for ${plural(progress.left.length, 'finding')}`,
      ...tally(),
      committed,
    };
  } catch (error) {
    return { status: 'failed', reason: redact(messageOf(error)), ...tally() };
  }
}

async function fixOnce(
  file: string,
  findings: DiscoveryFinding[],
  options: ExecuteOptions,
): Promise<{ applied: Proposal[]; declined: number }> {
  const { git, approve } = options;
  const head = workTreeSnapshot(git);
  const bytes = await head.bytes(file);
  const proposals = await proposeFixes(findings, { ...options, head });
  const approved: Proposal[] = [];
  for (const proposal of proposals) {
    if (!proposal.needsApproval || !approve || (await approve(proposal, head))) approved.push(proposal);
  }
  const applied = bytes && approved.length > 0 ? await applyFixes(git.dir, file, bytes, approved) : [];
  return { applied, declined: proposals.length - approved.length };
}

/** The rules say for themselves what is left. A model's finding that got no fix only moves with its line. */
async function remainingFindings(
  file: string,
  before: DiscoveryFinding[],
  applied: Proposal[],
  options: ExecuteOptions,
): Promise<DiscoveryFinding[]> {
  const target = await readTarget(workTreeSnapshot(options.git), { patterns: [file], ignore: [] });
  const { sightings, failures } = await scanByRules(target, PERSPECTIVE_NAMES, options);
  for (const failure of failures.values()) throw new Error(failure);

  return before.flatMap((finding) => {
    if (!isByModel(finding)) {
      const index = sightings.findIndex(
        ({ fingerprint, status }) => fingerprint === finding.fingerprint && status === 'open',
      );
      return index === -1 ? [] : sightings.splice(index, 1);
    }
    if (applied.some((proposal) => proposal.finding === finding)) return [];
    const above = applied.filter(({ endLine }) => endLine < finding.line);
    const shift = above.reduce((sum, { line, endLine, lines }) => sum + lines.length - (endLine - line + 1), 0);
    return { ...finding, line: finding.line + shift, endLine: finding.endLine + shift };
  });
}

function resultTable(executed: readonly ExecutedTask[]): string {
  return table(
    ['Task', 'File', 'Status', 'Fixed', 'Committed', 'Why'],
    executed.map(({ id, file, status, fixed, committed, reason = '' }) => [
      id,
      code(file),
      status,
      String(fixed),
      committed ? 'yes' : 'no',
      prose(reason),
    ]),
  );
}
