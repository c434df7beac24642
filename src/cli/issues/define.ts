import { type Command, Option } from 'commander';
import { DEFAULT_TASK_LIMIT, FILTERS, TASK_SOURCES } from '../../features/tasks/task.ts';
import { addPlaceOptions, lazily, wholeNumber } from '../options.ts';

export function addIssueCommands(program: Command): void {
  const tasks = addPlaceOptions(program.command('tasks'))
    .description('rank the tasks that are free to take')
    .configureHelp({ showGlobalOptions: true })
    .addOption(
      new Option('--source <source>', 'where tasks come from; by default the origin remote, or else local').choices(
        TASK_SOURCES,
      ),
    )
    .addOption(new Option('--filter <filter>', 'only tasks of this kind').choices(FILTERS).default('all'))
    .option('--limit <count>', 'how many to show', wholeNumber(), DEFAULT_TASK_LIMIT)
    .option('--project <number>', 'project: the board, as NUMBER, OWNER/NUMBER or its address')
    .option('--command <command>', 'command: a shell command that prints JSON')
    .option('--server <command|url>', 'mcp: the server')
    .option('--tool <name>', 'mcp: the tool that returns JSON')
    .option('--args <json>', "mcp: the tool's arguments")
    .option('--input <file>', 'other: the text, or - for standard input')
    .option('--describe <text>', 'other: what in the text counts as a task')
    .action(lazily(() => import('../commands/tasks.ts')));

  tasks
    .command('claim')
    .description('take a task; exits 1 if somebody holds it')
    .argument('[id]', "the task's id")
    .option('--next', 'take the best free task')
    .action(lazily(() => import('../commands/tasks-claim.ts')));

  tasks
    .command('release')
    .description('give a task back; exits 1 if it is not held')
    .argument('<id>', "the task's id")
    .action(lazily(() => import('../commands/tasks-release.ts')));

  addPlaceOptions(program.command('triage'))
    .description('preview labels for the open issues of a GitHub repository')
    .option('--apply', 'give the labels, to one issue a second')
    .option('--limit <count>', 'look at only this many issues, newest first', wholeNumber())
    .action(lazily(() => import('../commands/triage.ts')));
}
