import { startEmbeddedPostgres } from '../../src/adapters/db/embedded/index.ts';
import { removeTempDirs, tempDir } from './repo.ts';

/** One Postgres for the whole test run. Each test file gets a database of its own in it. */
export default async function setup({ provide }) {
  const postgres = await startEmbeddedPostgres(tempDir());
  provide('postgresUrl', postgres.url);
  return async () => {
    await postgres.stop();
    removeTempDirs();
  };
}
