import { existsSync } from 'node:fs';
import { copyDatabase } from '../adapters/db/copy.ts';
import { connect, migrateDatabase } from '../adapters/db/database.ts';
import { runningEmbeddedUrl, startEmbeddedPostgres } from '../adapters/db/embedded/index.ts';
import { embeddedPaths } from '../adapters/db/embedded/state.ts';
import { createLogger } from '../adapters/log.ts';
import { UserError } from '../core/errors.ts';
import type { Settings } from './settings.ts';

/** Copies the embedded database to the server at `DATABASE_URL`. Returns the number of rows. */
export async function moveDatabase({ dataDir, databaseUrl }: Settings): Promise<number> {
  if (!databaseUrl) throw new UserError('Set DATABASE_URL to the server to move to.');
  if (!existsSync(embeddedPaths(dataDir).cluster)) throw new UserError(`There is no embedded database in ${dataDir}.`);
  if (await runningEmbeddedUrl(dataDir))
    throw new UserError('Stop the service first, or what it does from now on would be left behind.');

  const log = createLogger('silent');
  const embedded = await startEmbeddedPostgres(dataDir);
  const [source, target] = [connect(embedded.url, log), connect(databaseUrl, log)];
  try {
    for (const database of [source, target]) await migrateDatabase(database, log);
    return await copyDatabase(source.pool, target.pool);
  } finally {
    await Promise.all([source.pool.end(), target.pool.end()]);
    await embedded.stop();
  }
}
