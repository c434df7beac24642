import { plural } from '../../core/words.ts';
import { toJson } from '../../render/json.ts';
import { moveDatabase } from '../../server/move-database.ts';
import { readSettings } from '../../server/settings.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

export async function run({ format }: { format: PlainFormat }): Promise<number> {
  const rows = await moveDatabase(readSettings(process.env));
  process.stdout.write(
    format === 'json' ? toJson({ rows }) : `Copied ${plural(rows, 'row')}. Start the service with DATABASE_URL set.\n`,
  );
  return EXIT.pass;
}
