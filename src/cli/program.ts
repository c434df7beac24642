import { Command, Option } from 'commander';
import { packageVersion } from '../core/package.ts';
import { addConsultCommand } from './commands/consult.ts';
import { addDiscoverCommand } from './commands/discover.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addLintCommand } from './commands/lint.ts';
import { addMoveDatabaseCommand } from './commands/move-database.ts';
import { addRulesCommand } from './commands/rules.ts';
import { addServeCommand } from './commands/serve.ts';
import { addTasksCommand } from './commands/tasks.ts';
import { addTriageCommand } from './commands/triage.ts';
import { addRangeOptions, addReportOptions, addSuppressionOptions, lazily } from './options.ts';

export function buildProgram(): Command {
  const program = new Command('proofmark')
    .description('A quiet code reviewer: a GitHub App and a command line on one engine.')
    .version(packageVersion())
    .addHelpText('after', '\nExit codes: 0 pass; 1 fail or blocked; 2 bad usage, error or incomplete.')
    .exitOverride();

  addServeCommand(program);
  addSuppressionOptions(addReportOptions(addRangeOptions(program.command('review'))))
    .description('review a change in the current repository')
    .option('--fix', 'fix the findings, commit, and review again, up to five times')
    .addOption(
      new Option('--on-blocked <decision>', 'decide a blocked review').choices(['treat-as-open', 'override', 'abort']),
    )
    .option('--reason <text>', 'why, for --on-blocked override')
    .action(lazily(() => import('./commands/review.ts')));

  addReportOptions(addRangeOptions(program.command('check-hooks')))
    .description('check the Syringe hooks that a change adds or modifies')
    .option(
      '--reference <file>',
      "another extension's hooks: a log, .cpp, .inj, DLL or checkout (repeatable)",
      (file, files: string[] = []) => [...files, file],
    )
    .option('--exe <file>', "the game's executable, for the rules that read machine code")
    .option('--ida <url>', 'an IDA MCP server that has gamemd.exe loaded, instead')
    .action(lazily(() => import('./commands/check-hooks.ts')));
  addDiscoverCommand(program);
  addConsultCommand(program);
  addLintCommand(program);
  addTasksCommand(program);
  addTriageCommand(program);
  addRulesCommand(program);
  addDoctorCommand(program);
  addMoveDatabaseCommand(program);
  return program;
}
