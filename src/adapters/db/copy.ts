import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { UserError } from '../../core/errors.ts';

/** Our tables and the queue's, each after those that it refers to. Both sides keep their own record of migrations. */
const TABLES = `
  with recursive tables as (
    select oid, oid::regclass::text as name from pg_class
    where relkind = 'r' and relname <> 'migrations' and relnamespace::regnamespace::text in ('public', 'graphile_worker')
  ), depths as (
    select oid, 0 as depth from tables
    union select conrelid, depth + 1 from pg_constraint join depths on confrelid = depths.oid where contype = 'f' and conrelid <> confrelid
  )
  select name, (
    select string_agg(quote_ident(attname), ', ') from pg_attribute
    where attrelid = tables.oid and attnum > 0 and not attisdropped and attgenerated = ''
  ) as columns
  from tables join depths using (oid) group by tables.oid, name order by max(depth), name`;

const SEQUENCES = `
  select format('%I.%I', schemaname, sequencename) as name, last_value from pg_sequences
  where schemaname in ('public', 'graphile_worker') and last_value is not null`;

/** Copies everything from one migrated database into another that is empty, all or nothing. Returns the number of rows. */
export async function copyDatabase(sourcePool: pg.Pool, targetPool: pg.Pool): Promise<number> {
  const [source, target] = await Promise.all([sourcePool.connect(), targetPool.connect()]);
  try {
    await source.query('begin isolation level repeatable read read only');
    await target.query('begin');
    let rows = 0;
    for (const { name, columns } of (await source.query<{ name: string; columns: string }>(TABLES)).rows) {
      if ((await target.query(`select from ${name} limit 1`)).rowCount) {
        throw new UserError(
          `The database at DATABASE_URL has been used already (${name} has rows). Name an empty one.`,
        );
      }
      const sink = target.query(copyFrom(`copy ${name} (${columns}) from stdin`));
      await pipeline(source.query(copyTo(`copy ${name} (${columns}) to stdout`)), sink);
      rows += sink.rowCount;
    }
    for (const { name, last_value } of (await source.query<{ name: string; last_value: string }>(SEQUENCES)).rows) {
      await target.query('select setval($1, $2)', [name, last_value]);
    }
    await target.query('commit');
    return rows;
  } finally {
    // Closing a connection rolls back whatever it has not committed.
    source.release(true);
    target.release(true);
  }
}
