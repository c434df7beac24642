import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { UserError } from '../../core/errors.ts';
import { plural } from '../../core/words.ts';
import { type ExecutedTask, execute } from '../../features/discover/execute.ts';
import type { FinishedRun, Site } from '../../features/discover/run-locally.ts';
import { planTasks, taskTitle } from '../../features/discover/tasks.ts';
import { oneLine } from '../../render/escape.ts';
import { confirm } from '../dialogue.ts';
import { askForApproval } from '../review-prompts.ts';
import type { Session } from './session.ts';

/** Asked before the search, so that nobody waits for one whose end must fail. */
export function assertCanExecute({ place, flags, mayAsk }: Session): void {
  if (!place.git) throw new UserError('--execute needs a git checkout, so that its edits can be seen and undone.');
  if (!mayAsk && !flags.yes) throw new UserError('--execute asks before it edits. Run it in a terminal, or add -y.');
}

export async function executeFrom(
  { run, discovery }: FinishedRun,
  { target, means }: Site,
  session: Session,
): Promise<ExecutedTask[]> {
  const { place, mayAsk, say } = session;
  const tasks = planTasks(discovery.findings);
  if (tasks.length === 0 || !place.git) {
    say(['', 'There is nothing to execute: no finding is critical or high with a confidence of 0.7 or more.']);
    return [];
  }
  const scanned = new Map<string, string>();
  for await (const [path, text] of target.head.texts(tasks.map(({ file }) => file))) scanned.set(path, text);
  if (mayAsk) {
    process.stderr.write(`\n${tasks.map((task) => `${task.id}  ${oneLine(taskTitle(task))}\n`).join('')}`);
    if (!(await confirm(`Carry out ${plural(tasks.length, 'task')}, and commit each?`))) return [];
  }

  const executed = await execute(tasks, run, {
    ...means,
    model: means.model && withMeter(means.model, new TokenBudget(means.tokenLimit)),
    git: place.git,
    scanned,
    approve: mayAsk ? askForApproval : undefined,
  });
  const lines = executed.map(({ id, file, status, reason }) =>
    oneLine(`${id} ${status}: ${file}${reason ? ` (${reason})` : ''}`),
  );
  const isUncommitted = executed.some(({ fixed, committed }) => fixed > 0 && !committed);
  say(['', ...lines, ...(isUncommitted ? ['The edits are not committed. Read them with `git diff`.'] : [])]);
  return executed;
}
