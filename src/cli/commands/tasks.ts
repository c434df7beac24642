import type { Command } from 'commander';
import type { TaskOptions } from '../../features/tasks/open-source.ts';
import type { TaskOutput } from '../../features/tasks/render.ts';
import type { Task } from '../../features/tasks/task.ts';
import { DEFAULT_TASK_LIMIT, FILTERS, TASK_SOURCES } from '../../features/tasks/task.ts';
import { EXIT } from '../exit-codes.ts';
import type { WorkspaceFlags } from '../options.ts';
import {
  addWorkspaceOptions,
  choiceOption,
  inWorkspace,
  type Terminal,
  wholeNumber,
  withTerminal,
} from '../options.ts';

type TaskFlags = TaskOptions & WorkspaceFlags;

const SOURCE_HELP = 'where tasks come from; by default the origin remote, or else local';

export function addTasksCommand(program: Command): void {
  const tasks = addWorkspaceOptions(program.command('tasks'))
    .description('rank the tasks that are free to take')
    .configureHelp({ showGlobalOptions: true })
    .addOption(choiceOption('--source <source>', SOURCE_HELP, TASK_SOURCES))
    .addOption(choiceOption('--filter <filter>', 'only tasks of this kind', FILTERS).default('all'))
    .option('--limit <count>', 'how many to show', wholeNumber(), DEFAULT_TASK_LIMIT)
    .option('--project <number>', 'project: the board, as NUMBER, OWNER/NUMBER or its address')
    .option('--command <command>', 'command: a shell command that prints JSON')
    .option('--server <command|url>', 'mcp: the server')
    .option('--tool <name>', 'mcp: the tool that returns JSON')
    .option('--args <json>', "mcp: the tool's arguments")
    .option('--input <file>', 'other: the text, or - for standard input')
    .option('--describe <text>', 'other: what in the text counts as a task')
    .action(withTerminal(list));

  tasks
    .command('claim')
    .description('take a task; exits 1 if somebody holds it')
    .argument('[id]', "the task's id")
    .option('--next', 'take the best free task')
    .action(withTerminal(claim));

  tasks
    .command('release')
    .description('give a task back; exits 1 if it is not held')
    .argument('<id>', "the task's id")
    .action(withTerminal(release));
}

async function list(terminal: Terminal, flags: TaskFlags): Promise<number> {
  const { claimTask, listTasks, openTasks } = await import('../../features/tasks/claim.ts');
  const { publicTasks, tasksText } = await import('../../features/tasks/render.ts');
  return inWorkspace(flags, async (workspace) => {
    const context = await openTasks(workspace, flags);
    const tasks = await listTasks(context, flags);
    terminal.print(flags.format, publicTasks(tasks), tasksText(tasks));

    const isInteractive = flags.format === 'text' && terminal.canAsk() && process.stdout.isTTY && flags.input !== '-';
    const task = isInteractive && tasks.free.length > 0 && (await pickTask(terminal, tasks.free.slice(0, tasks.limit)));
    return task ? printOutput(terminal, flags, await claimTask(context, task)) : EXIT.pass;
  });
}

async function claim(terminal: Terminal, typed: string | undefined, { next = false }, command: Command) {
  const { UserError } = await import('../../core/errors.ts');
  if (next === (typed !== undefined)) throw new UserError("Give a task's id, or --next, but not both.");
  const { claimById, claimNext, openTasks } = await import('../../features/tasks/claim.ts');
  const flags = command.optsWithGlobals<TaskFlags>();
  const id = typed && plainId(typed);
  return inWorkspace(flags, async (workspace) => {
    const context = await openTasks(workspace, flags, id);
    return printOutput(terminal, flags, await (id === undefined ? claimNext(context, flags) : claimById(context, id)));
  });
}

async function release(terminal: Terminal, id: string, _flags: unknown, command: Command): Promise<number> {
  const { releaseTask } = await import('../../features/tasks/release.ts');
  const flags = command.optsWithGlobals<TaskFlags>();
  const output = await inWorkspace(flags, (workspace) => releaseTask(workspace, flags, plainId(id)));
  return printOutput(terminal, flags, output);
}

/** People write the id 12 as `#12`. */
function plainId(typed: string): string {
  return typed.trim().replace(/^#(?=\d+$)/, '');
}

async function pickTask({ ask }: Terminal, tasks: readonly Task[]): Promise<Task | undefined> {
  for (;;) {
    const answer = await ask(`Claim which? 1 to ${tasks.length}, or Enter for none: `);
    const task = tasks[Number(answer) - 1];
    if (task || /^(?:q|n|no|none)?$/i.test(answer)) return task;
  }
}

function printOutput({ print }: Terminal, { format }: TaskFlags, { ok, document, text }: TaskOutput): number {
  print(format, document, text);
  return ok ? EXIT.pass : EXIT.fail;
}
