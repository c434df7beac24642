import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat, Terminal } from '../options.ts';
import { plainFormatOption, withTerminal } from '../options.ts';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('check git, the network, the config, the database and the App')
    .option('--config <file>', 'check this config instead of .github/proofmark.yml')
    .option('--dotenv <file>', 'also read settings from this file, as serve does from .env')
    .addOption(plainFormatOption())
    .action(withTerminal(run));
}

async function run({ print }: Terminal, flags: { config?: string; dotenv?: string; format: PlainFormat }) {
  const { projectRoot } = await import('../../adapters/git/work-tree.ts');
  const { loadEnvFile } = await import('../../adapters/network/settings.ts');
  const { UserError } = await import('../../core/errors.ts');
  const { oneLine } = await import('../../render/escape.ts');
  const { loadLocalConfig } = await import('../../review/local/config.ts');
  const { diagnose, runProbe } = await import('../../server/diagnosis.ts');
  if (flags.dotenv !== undefined && !existsSync(flags.dotenv)) throw new UserError(`There is no file ${flags.dotenv}.`);
  const config = runProbe('config', async () => {
    await loadLocalConfig(await projectRoot(process.cwd()), flags.config);
    return ['ok', 'valid, or absent'];
  });
  // A `.env` is read only when it is named, because in a checkout under review it could send the user's token anywhere.
  const env = flags.dotenv ? loadEnvFile(flags.dotenv) : process.env;
  const checks = [await config, ...(await diagnose(env))];
  const ok = checks.every(({ status }) => status !== 'failed');
  const lines = checks.map(({ id, status, detail }) => `${status.padEnd(8)} ${id.padEnd(12)} ${oneLine(detail)}\n`);
  print(flags.format, { ok, checks }, lines.join(''));
  return ok ? EXIT.pass : EXIT.fail;
}
