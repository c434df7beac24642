import { sql } from 'drizzle-orm';
import type { Db } from './database.ts';

/** Longer than GitHub keeps a delivery for redelivery. */
const DELIVERY_DAYS = 8;
export const COMMAND_DAYS = 30;
const REPLY_DAYS = 7;

/** Deletes what has outlived its use. Findings and decisions stay, as does each pull request's latest review. */
export async function prune(db: Db, runDays: number): Promise<void> {
  const ago = (days: number) => sql`now() - ${days} * interval '1 day'`;
  for (const statement of [
    sql`delete from deliveries where received_at < ${ago(DELIVERY_DAYS)}`,
    sql`delete from commands where answered_at < ${ago(COMMAND_DAYS)}`,
    sql`delete from model_replies where created_at < ${ago(REPLY_DAYS)}`,
    sql`delete from token_use where day < ${ago(runDays)}`,
    sql`delete from github_writes where at < now() - interval '1 hour'`,
    sql`delete from worker_heartbeats where beat_at < now() - interval '1 hour'`,
    sql`delete from runs old where created_at < ${ago(runDays)} and (number is null or verdict is null or exists (
      select from runs newer where (newer.repository_id, newer.number) = (old.repository_id, old.number)
        and newer.sequence > old.sequence and newer.verdict is not null))`,
  ]) {
    await db.execute(statement);
  }
}
