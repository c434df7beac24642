import { Command } from 'commander';
import { packageVersion } from '../core/package.ts';
import { addCheckHooksCommand } from './commands/check-hooks.ts';
import { addConsultCommand } from './commands/consult.ts';
import { addDiscoverCommand } from './commands/discover.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addLintCommand } from './commands/lint.ts';
import { addMoveDatabaseCommand } from './commands/move-database.ts';
import { addReviewCommand } from './commands/review.ts';
import { addRulesCommand } from './commands/rules.ts';
import { addServeCommand } from './commands/serve.ts';
import { addTasksCommand } from './commands/tasks.ts';
import { addTriageCommand } from './commands/triage.ts';

export function buildProgram(): Command {
  const program = new Command('proofmark')
    .description('A quiet code reviewer: a GitHub App and a command line on one engine.')
    .version(packageVersion())
    .addHelpText('after', '\nExit codes: 0 pass; 1 fail or blocked; 2 bad usage, error or incomplete.')
    .exitOverride();

  addServeCommand(program);
  addReviewCommand(program);
  addCheckHooksCommand(program);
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
