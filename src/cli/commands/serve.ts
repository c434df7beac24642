import type { Command } from 'commander';
import type { Role } from '../../server/settings.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat, Terminal } from '../options.ts';
import { choiceOption, plainFormatOption, withTerminal } from '../options.ts';

const ROLES: Role[] = ['all', 'web', 'worker'];

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the GitHub App')
    .addOption(choiceOption('--role <role>', 'answer webhooks, work on jobs, or both', ROLES).default('all'))
    .addOption(plainFormatOption())
    .action(withTerminal(run));
}

async function run({ print }: Terminal, { role, format }: { role: Role; format: PlainFormat }): Promise<number> {
  const { loadEnvFile } = await import('../../adapters/network/settings.ts');
  const { startService } = await import('../../server/service.ts');
  // Listen first, so that a signal during the start ends cleanly too. npm forwards Ctrl-C, so it can come twice.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const { url = null, setupUrl = null, stop } = await startService(role, loadEnvFile('.env'));
  const status = url ? `Proofmark is listening on ${url}\n` : 'Proofmark is working on the queue\n';
  const setup = setupUrl ? `It has no GitHub App yet. Register one with this one-time link:\n\n  ${setupUrl}\n\n` : '';
  print(format, { role, url, setupUrl }, status + setup);
  await signalled;
  await stop();
  // Exit outright, because a job that went back to the queue may still keep the event loop alive.
  return process.exit(EXIT.pass);
}
