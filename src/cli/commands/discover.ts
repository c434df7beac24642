import { type Command, Option } from 'commander';
import { ACTIONS } from '../../features/discover/action.ts';
import type { DiscoverOptions, DiscoverUi } from '../../features/discover/session.ts';
import { EXIT } from '../exit-codes.ts';
import type { Terminal, WorkspaceFlags } from '../options.ts';
import { addWorkspaceOptions, choiceOption, inWorkspace, wholeNumber, withTerminal } from '../options.ts';

export function addDiscoverCommand(program: Command): void {
  addWorkspaceOptions(program.command('discover'))
    .description('record an issue, or search the code for some')
    .argument('[input...]', 'an issue (URL, #N or a short text), paths or globs to scan, or a longer prompt')
    .addOption(choiceOption('--action <action>', 'instead of choosing from the input', ACTIONS))
    .option('-y, --yes', 'ask nothing')
    .optionsGroup('A new issue:')
    .option('--priority <1-5>', '1 is the most urgent (default: 3)', wholeNumber(5))
    .optionsGroup('A scan:')
    .option('--scope <paths>', 'the paths or globs to look at, with commas; also for a prompt')
    .option('--perspectives <names>', 'bug, ux, test, quality, security, performance, maintainability, best-practices')
    .option('--preset <name>', 'quick, security or full (default: full)')
    .option('--external', 'add research from Exa; no code is sent there')
    .optionsGroup('A prompt:')
    .addOption(choiceOption('--depth <depth>', '3 or 5 rounds (default: standard)', ['standard', 'deep']))
    .option('--max-iterations <count>', 'this many rounds at most', wholeNumber(20))
    .addOption(new Option('--plan-only', 'stop after the plan').conflicts(['publish', 'execute']))
    .optionsGroup('Afterwards:')
    .option('--publish', 'file the issue or the candidates on GitHub')
    .option('--include-security', 'file security findings on a public repository too')
    .option('--execute', 'fix the critical and high findings')
    .optionsGroup('Stored issues:')
    .addOption(new Option('--list', 'list them, or those with --status').conflicts(['show', 'update']))
    .addOption(new Option('--show <id>', 'show one').conflicts('update'))
    .option('--update <id>', 'give one a new --status or --priority, or --publish it')
    .option('--status <status>', 'registered, planning, planned, queued, executing, completed, failed or paused')
    .action(withTerminal(run));
}

async function run(terminal: Terminal, words: string[], flags: DiscoverOptions & WorkspaceFlags): Promise<number> {
  const { discover } = await import('../../features/discover/discover.ts');
  const ui: DiscoverUi = {
    ...terminal,
    isInteractive: terminal.canAsk() && !flags.yes,
    approve: async (proposal, head) => (await import('../review-prompts.ts')).askForApproval(proposal, head),
    write: (text) => flags.format === 'text' && process.stdout.write(text),
  };
  const result = await inWorkspace(flags, (workspace) => discover(words, workspace, flags, ui));
  terminal.print(flags.format, result.document, '');
  return result.outcomes?.some(({ status }) => status === 'failed') ? EXIT.error : EXIT.pass;
}
