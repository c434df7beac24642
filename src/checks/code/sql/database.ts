import { posix } from 'node:path';
import { type Change, reviewedFiles } from '../../../core/change.ts';
import type { CheckContext } from '../../../core/check.ts';
import { formatOf } from '../languages.ts';
import { isMigrationPath } from './migrations.ts';
import { createdTables, splitStatements } from './statements.ts';

/** What the rest of a project says about the database that its SQL is for. */
export interface Database {
  /** Tables that this change creates, which have no rows to lose or to lock yet. */
  newTables: ReadonlySet<string>;
  mayBePostgres: boolean;
}

const MANIFESTS = ['go.mod', 'package.json', 'pyproject.toml', 'requirements.txt', 'Cargo.toml', 'Gemfile', 'pom.xml'];
const POSTGRES_DRIVER = /postgres|psycopg|asyncpg|pgx|lib\/pq|["']pg["']|supabase|neondatabase|prisma/i;
const OTHER_DRIVER = /sqlite|libsql|mysql|mariadb|mssql|clickhouse/i;

export async function describeDatabase(change: Change, context: CheckContext): Promise<Database> {
  const files = reviewedFiles(change).filter(({ path }) => formatOf(path) === 'sql');
  const tables = await context.eachFile(
    files.filter(({ status }) => status === 'added'),
    async ({ path }) => createdTables(splitStatements((await change.head.text(path)) ?? '')),
  );
  const drivers = await dependenciesAbove(change, files.map(({ path }) => path).filter(isMigrationPath));
  return {
    newTables: new Set([...tables.values()].flat()),
    mayBePostgres: POSTGRES_DRIVER.test(drivers) || !OTHER_DRIVER.test(drivers),
  };
}

/** The manifests in the folders above `paths`, as one text, without what Go lists only for other modules. */
async function dependenciesAbove({ head }: Change, paths: readonly string[]): Promise<string> {
  const folders = new Set(paths.map((path) => posix.dirname(path)));
  for (const folder of folders) folders.add(posix.dirname(folder));
  const manifests = [...folders].flatMap((folder) => MANIFESTS.map((name) => posix.join(folder, name)));
  let all = '';
  for await (const [, text] of head.texts(manifests)) all += `${text}\n`;
  return all.replace(/^.*\/\/ indirect$/gm, '');
}
