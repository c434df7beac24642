import { Command, Option } from 'commander';
import { packageVersion } from '../core/package.ts';
import { addConsultCommand } from './consult/define.ts';
import { addDiscoverCommand } from './discover/define.ts';
import { addIssueCommands } from './issues/define.ts';
import { addLintOptions } from './lint-options.ts';
import { addRangeOptions, addReportOptions, addSuppressionOptions, lazily, plainFormatOption } from './options.ts';

export function buildProgram(): Command {
  const program = new Command('proofmark')
    .description('A quiet code reviewer: a GitHub App and a command line on one engine.')
    .version(packageVersion())
    .addHelpText('after', '\nExit codes: 0 pass; 1 fail or blocked; 2 bad usage, error or incomplete.')
    .exitOverride();

  program
    .command('serve')
    .description('run the GitHub App')
    .addOption(
      new Option('--role <role>', 'answer webhooks, work on jobs, or both')
        .choices(['all', 'web', 'worker'])
        .default('all'),
    )
    .addOption(plainFormatOption())
    .action(lazily(() => import('./commands/serve.ts')));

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

  addSuppressionOptions(addReportOptions(addLintOptions(program.command('lint').alias('enhance'))))
    .description('lint skills, agents, hooks, plugins and other agent files; needs no git')
    .action(lazily(() => import('./commands/lint.ts')));

  addIssueCommands(program);

  program
    .command('rules')
    .description('list the rules, or explain one')
    .argument('[rule]', 'a rule, or a prefix such as security')
    .addOption(plainFormatOption())
    .action(lazily(() => import('./commands/rules.ts')));

  program
    .command('doctor')
    .description('check git, the config, the database and the App')
    .option('--config <file>', 'check this config instead of .github/proofmark.yml')
    .option('--dotenv <file>', 'also read settings from this file, as serve does from .env')
    .addOption(plainFormatOption())
    .action(lazily(() => import('./commands/doctor.ts')));

  program
    .command('move-database')
    .description('copy the embedded database to the Postgres server at DATABASE_URL')
    .addOption(plainFormatOption())
    .action(lazily(() => import('./commands/move-database.ts')));

  return program;
}
