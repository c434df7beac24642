import { type SQL, sql } from 'drizzle-orm';
import type { Db } from './database.ts';

/** Longer than GitHub keeps a delivery for redelivery. */
const DELIVERY_DAYS = 8;
export const COMMAND_DAYS = 30;
const REPLY_DAYS = 7;
const ENDED_CLAIM_DAYS = 30;
const FAILED_JOB_DAYS = 30;
const DAY_MS = 24 * 60 * 60_000;

/** Deletes what has outlived its use. Findings and decisions stay, as does each pull request's latest review. */
export async function prune(db: Db, runDays: number): Promise<void> {
  for (const statement of [...largeTableStatements(runDays), ...SMALL_TABLE_STATEMENTS]) await db.execute(statement);
}

/** Each of these has an index, so that its cost follows what has expired and not the size of its table. */
export function largeTableStatements(runDays: number): SQL[] {
  const now = Date.now();
  const ago = (days: number): SQL => sql`${new Date(now - days * DAY_MS).toISOString()}::timestamptz`;
  const isDue = sql`(case when not due.is_kept then due.created_at end) < ${ago(runDays)}`;
  const samePull = sql`(other.repository_id, other.number) = (due.repository_id, due.number)`;
  return [
    sql`delete from deliveries where received_at < ${ago(DELIVERY_DAYS)}`,
    sql`delete from commands where coalesce(answered_at, received_at) < ${ago(COMMAND_DAYS)}`,
    sql`delete from model_replies where created_at < ${ago(REPLY_DAYS)}`,
    sql`delete from token_use where day < ${ago(runDays)}`,
    sql`delete from claims where cleared_at < ${ago(ENDED_CLAIM_DAYS)}`,
    // The foreign key takes their findings with them.
    sql`delete from discoveries where created_at < ${ago(runDays)}`,
    // An old run is looked at once: it takes the place of the run that was kept before it, and is deleted or kept.
    sql`delete from runs other using runs due
      where ${isDue} and due.verdict is not null and ${samePull} and other.is_kept and other.sequence < due.sequence`,
    sql`delete from runs due where ${isDue} and (number is null or verdict is null or exists (
      select from runs other where ${samePull} and other.sequence > due.sequence and other.verdict is not null))`,
    sql`update runs due set is_kept = true where ${isDue}`,
  ];
}

/** These tables hold only recent or pending work, so an index would cost more than it saves. */
const SMALL_TABLE_STATEMENTS = [
  sql`delete from github_writes where at < now() - interval '1 hour'`,
  sql`delete from worker_heartbeats where beat_at < now() - interval '1 hour'`,
  sql`select from graphile_worker.complete_jobs(array(select id from graphile_worker.jobs
    where attempts >= max_attempts and locked_at is null and run_at < now() - ${FAILED_JOB_DAYS} * interval '1 day'))`,
];
