import { applyFixes } from '../../adapters/git/apply-fixes.ts';
import { commitFiles, uncommittedPaths } from '../../adapters/git/commit-files.ts';
import type { Git } from '../../adapters/git/run.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { messageOf } from '../../core/errors.ts';
import type { Finding, Fix } from '../../core/finding.ts';
import { isByModel } from '../../core/finding.ts';
import { redact } from '../../core/redact.ts';
import { plural } from '../../core/words.ts';
import { code, oneLine, prose, table } from '../../render/escape.ts';
import { MAX_ITERATIONS } from '../../review/fix/loop.ts';
import type { Proposal } from '../../review/fix/proposal.ts';
import { proposeFixes } from '../../review/fix/propose.ts';
import type { FixContext } from '../../review/fix/verify.ts';
import type { DiscoveryFinding } from './finding.ts';
import { PERSPECTIVE_NAMES } from './perspectives.ts';
import type { SearchInput } from './recorded-run.ts';
import { scanByRules } from './rule-scan.ts';
import type { DiscoverUi, Session } from './session.ts';
import type { Run } from './store/run.ts';
import { readTarget } from './target.ts';
import { type Task, type TaskResult, taskRecord, taskTitle } from './tasks.ts';

interface ExecuteOptions extends Omit<FixContext, 'head'> {
  git: Git;
  /** Shows a model's fix to a person. Without it, every fix is applied and nothing is committed. */
  approve?: DiscoverUi['approve'];
}

export type ExecutedTask = Pick<Task, 'id' | 'file'> & TaskResult;

/** Runs the tasks in order, and records each as it ends. A task that fails does not stop the others. */
export async function execute(tasks: Task[], run: Run, search: SearchInput, session: Session): Promise<ExecutedTask[]> {
  const { git, ui, say } = session;
  if (tasks.length === 0 || !git) {
    say('', 'There is nothing to execute: no finding is critical or high with a confidence of 0.7 or more.');
    return [];
  }
  const scanned = new Map<string, string>();
  for await (const [path, text] of search.target.head.texts(tasks.map(({ file }) => file))) scanned.set(path, text);
  const titles = tasks.map((task) => `${task.id}  ${oneLine(taskTitle(task))}\n`).join('');
  const question = `Carry out ${plural(tasks.length, 'task')}, and commit each?`;
  if (ui.isInteractive && !(await ui.confirm(question, `\n${titles}`))) return [];

  const model = search.model && withMeter(search.model, new TokenBudget(search.tokenLimit));
  const options = { ...search, model, git, approve: ui.isInteractive ? ui.approve : undefined };
  const executed: ExecutedTask[] = [];
  let events = `# Events of ${run.id}\n\n`;
  for (const task of tasks) await run.write(`.task/${task.id}.json`, taskRecord(task, run.id));
  for (const task of tasks) {
    const result = await executeTask(task, scanned.get(task.file), options);
    const why = result.reason ? `: ${prose(result.reason)}` : '';
    executed.push({ id: task.id, file: task.file, ...result });
    events += `- ${new Date().toISOString()} ${task.id} ${result.status}${why}\n`;
    await run.write(`.task/${task.id}.json`, taskRecord(task, run.id, result));
    await run.write('execution-events.md', events);
    await run.write('execution.md', `# Execution of ${run.id}\n\n${resultTable(executed)}\n`);
  }

  const lines = executed.map(
    ({ id, file, status, reason }) => `${id} ${status}: ${file}${reason ? ` (${reason})` : ''}`,
  );
  say('', lines.map(oneLine).join('\n'));
  const isUncommitted = executed.some(({ fixed, committed }) => fixed > 0 && !committed);
  if (isUncommitted) say('The edits are not committed. Read them with `git diff`.');
  return executed;
}

async function executeTask(task: Task, scannedText: string | undefined, options: ExecuteOptions): Promise<TaskResult> {
  const { git, approve, model } = options;
  let remaining: DiscoveryFinding[] = task.findings;
  const result = (status: TaskResult['status'], reason?: string, committed = false): TaskResult => {
    return { status, reason, fixed: task.findings.length - remaining.length, committed };
  };
  if ((await uncommittedPaths(git)).has(task.file)) return result('skipped', 'the file has uncommitted work');
  const text = await workTreeSnapshot(git).text(task.file);
  if (text !== scannedText) return result('skipped', 'the file has changed since the scan');
  const isFixable = model || task.findings.some(({ fix }) => fix);
  if (!isFixable) return result('skipped', 'no rule has a fix for it, and no model is set');

  let [isEdited, isDeclined] = [false, false];
  try {
    for (let iteration = 0; iteration < MAX_ITERATIONS && remaining.length > 0 && !isDeclined; iteration++) {
      const head = workTreeSnapshot(git);
      const bytes = await head.bytes(task.file);
      const approved: Proposal[] = [];
      for (const proposal of await proposeFixes(remaining, { ...options, head })) {
        if (!proposal.needsApproval || !approve || (await approve(proposal, head))) approved.push(proposal);
        else isDeclined = true;
      }
      const fixes = approved.flatMap(({ finding, fixes }) => fixes.map((fix) => ({ ...fix, finding })));
      const applied = bytes && fixes.length > 0 ? await applyFixes(git.dir, task.file, bytes, fixes) : [];
      if (applied.length === 0) break;
      isEdited = true;
      remaining = await remainingFindings(task.file, remaining, applied, options);
    }
    const committed = !!approve && isEdited;
    if (committed) await commitFiles(git, [task.file], `fix: ${taskTitle(task).replace(/^Fix /, '')}`);
    if (remaining.length === 0) return result('completed', undefined, committed);
    if (isDeclined) return result('skipped', 'a fix was declined', committed);
    return result('failed', `no sound fix was found for ${plural(remaining.length, 'finding')}`, committed);
  } catch (error) {
    return result('failed', redact(messageOf(error)));
  }
}

/** Runs the rules again to see which findings remain. A model's unfixed finding remains, moved with its line. */
async function remainingFindings(
  file: string,
  before: DiscoveryFinding[],
  applied: (Fix & { finding: Finding })[],
  options: ExecuteOptions,
): Promise<DiscoveryFinding[]> {
  const target = await readTarget(workTreeSnapshot(options.git), { patterns: [file], ignore: [] });
  const { findings, failures } = await scanByRules(target, PERSPECTIVE_NAMES, options);
  for (const failure of failures.values()) throw new Error(failure);

  return before.flatMap((finding) => {
    if (!isByModel(finding)) {
      const index = findings.findIndex(
        ({ fingerprint, status }) => fingerprint === finding.fingerprint && status === 'open',
      );
      return index === -1 ? [] : findings.splice(index, 1);
    }
    if (applied.some((proposal) => proposal.finding === finding)) return [];
    const above = applied.filter(({ endLine }) => endLine < finding.line);
    const shift = above.reduce((sum, { line, endLine, lines }) => sum + lines.length - (endLine - line + 1), 0);
    return { ...finding, line: finding.line + shift, endLine: finding.endLine + shift };
  });
}

function resultTable(executed: readonly ExecutedTask[]): string {
  const rows = executed.map(({ id, file, status, fixed, committed, reason = '' }) => {
    return [id, code(file), status, String(fixed), committed ? 'yes' : 'no', prose(reason)];
  });
  return table(['Task', 'File', 'Status', 'Fixed', 'Committed', 'Why'], rows);
}
