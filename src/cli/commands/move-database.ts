import type { Command } from 'commander';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat, Terminal } from '../options.ts';
import { plainFormatOption, withTerminal } from '../options.ts';

export function addMoveDatabaseCommand(program: Command): void {
  program
    .command('move-database')
    .description('copy the embedded database to the Postgres server at DATABASE_URL')
    .addOption(plainFormatOption())
    .action(withTerminal(run));
}

async function run({ print }: Terminal, { format }: { format: PlainFormat }): Promise<number> {
  const { plural } = await import('../../core/words.ts');
  const { moveDatabase } = await import('../../server/move-database.ts');
  const { readSettings } = await import('../../server/settings.ts');
  const rows = await moveDatabase(readSettings(process.env));
  print(format, { rows }, `Copied ${plural(rows, 'row')}. Start the service with DATABASE_URL set.\n`);
  return EXIT.pass;
}
