import { connect, migrateDatabase } from '../../src/adapters/db/database.ts';
import { startEmbeddedPostgres } from '../../src/adapters/db/embedded/index.ts';
import { createLogger } from '../../src/adapters/log.ts';
import { removeTempDirs, tempDir } from './repo.ts';

/** One Postgres for the whole test run, with a migrated database that each test file clones. */
export default async function setup({ provide }) {
  const postgres = await startEmbeddedPostgres(tempDir());
  const log = createLogger('silent');
  const admin = connect(postgres.url, log).pool;
  // Nothing in this server has to survive a crash of the machine.
  for (const setting of ['fsync', 'synchronous_commit', 'full_page_writes'])
    await admin.query(`alter system set ${setting} = off`);
  await admin.query('select pg_reload_conf()');
  await admin.query('create database migrated');
  await admin.end();

  const template = connect(Object.assign(new URL(postgres.url), { pathname: 'migrated' }).href, log);
  await migrateDatabase(template, log);
  await template.pool.end();

  provide('postgresUrl', postgres.url);
  return async () => {
    await postgres.stop();
    removeTempDirs();
  };
}
