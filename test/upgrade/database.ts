import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type pg from 'pg';
import { CURRENT } from './build.ts';

/** The rows of each table, by its qualified name. */
export type Dump = Record<string, pg.QueryResultRow[]>;

export interface Migration {
  tag: string;
  when: number;
  sha256: string;
}

const migrationFile = (root: string, tag: string) => readFileSync(join(root, 'migrations', `${tag}.sql`), 'utf8');

export function migrationsOf(root: string): Migration[] {
  const { entries } = JSON.parse(readFileSync(join(root, 'migrations/meta/_journal.json'), 'utf8'));
  return entries.map(({ tag, when }) => ({
    tag,
    when,
    sha256: createHash('sha256').update(migrationFile(root, tag)).digest('hex'),
  }));
}

export async function dumpDatabase(db: pg.Client): Promise<Dump> {
  await db.query(`set time zone 'UTC'`);
  const { rows: tables } = await db.query(`
    select schemaname || '.' || tablename as name from pg_tables
    where schemaname in ('public', 'drizzle', 'graphile_worker') order by 1`);
  const dump: Dump = {};
  for (const { name } of tables) {
    dump[name] = (await db.query(`select to_json(t) as row from ${name} t`)).rows.map(({ row }) => row);
  }
  return dump;
}

/** Builds the schema as the release left it, with none of the later migrations, and loads the rows. */
export async function restoreDatabase(db: pg.Client, migrations: Migration[], dump: Dump) {
  await db.query(`
    create schema graphile_worker;
    create table graphile_worker.migrations (
      id int primary key, ts timestamptz default now() not null, breaking boolean not null default false);
    create schema drizzle;
    create table drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint)`);
  for (const sql of queueMigrations().slice(0, dump['graphile_worker.migrations']!.length)) await db.query(sql);
  for (const { tag } of migrations) await db.query(migrationFile(CURRENT.root, tag));

  // Switches the foreign keys off, so that the order of the tables does not matter.
  await db.query('set session_replication_role = replica');
  for (const [table, rows] of Object.entries(dump)) await loadTable(db, table, rows);
  await db.query('reset session_replication_role');
}

/** graphile-worker's own API can only migrate to its newest schema. */
function queueMigrations(): string[] {
  const require = createRequire(import.meta.url);
  const { migrations } = require(join(dirname(require.resolve('graphile-worker')), 'generated/sql.js'));
  return Object.values<string>(migrations).map((sql) => sql.replaceAll(':GRAPHILE_WORKER_SCHEMA', 'graphile_worker'));
}

async function loadTable(db: pg.Client, table: string, rows: object[]) {
  const { rows: columns } = await db.query(
    `select quote_ident(attname) as name, pg_get_serial_sequence($1, attname) as sequence from pg_attribute
     where attrelid = $1::regclass and attnum > 0 and not attisdropped and attgenerated = ''`,
    [table],
  );
  const names = columns.map(({ name }) => name).join();
  await db.query(
    `insert into ${table} (${names}) overriding system value
     select ${names} from json_populate_recordset(null::${table}, $1)`,
    [JSON.stringify(rows)],
  );
  for (const { name, sequence } of columns) {
    if (sequence) await db.query(`select setval($1, max(${name})) from ${table}`, [sequence]);
  }
}
