import { sql } from 'drizzle-orm';
import type { FailingJob, FindingsOfDay, RuleRecord } from '../../core/overview.ts';
import type { Db } from './database.ts';

const LISTED_JOBS = 100;

/** Jobs whose last attempt failed, those that are out of attempts first. */
export async function failingJobs(db: Db): Promise<FailingJob[]> {
  const { rows } = await db.execute<FailingJob & Record<string, unknown>>(sql`
    select job.id::text, task.identifier as task, attempts, attempts >= max_attempts as "isExhausted", last_error as error,
      concat(payload#>>'{repository,owner}', '/' || (payload#>>'{repository,name}'), '#' || (payload->>'number')) as subject
    from graphile_worker._private_jobs job join graphile_worker._private_tasks task on task.id = job.task_id
    where last_error is not null and locked_at is null and key is not null
    order by attempts desc, job.id limit ${LISTED_JOBS}`);
  return rows;
}

export async function retryJob(db: Db, id: string): Promise<void> {
  await db.execute(
    sql`select from graphile_worker.reschedule_jobs(array[${id}::bigint], run_at => now(), attempts => 0)`,
  );
}

/** New findings on each of the last `days` days in UTC, days with none included. */
export async function findingsByDay(db: Db, days: number): Promise<FindingsOfDay[]> {
  const { rows } = await db.execute<FindingsOfDay & Record<string, unknown>>(sql`
    with recent as (
      select (created_at at time zone 'UTC')::date as day, severity from findings
      where created_at > now() - ${days} * interval '1 day' and confidence <> 'low'
    )
    select day::text,
      count(*) filter (where severity in ('critical', 'high'))::int as high,
      count(*) filter (where severity = 'medium')::int as medium,
      count(*) filter (where severity = 'low')::int as low
    from (select (now() at time zone 'UTC')::date - back as day from generate_series(0, ${days}::int - 1) back) calendar
    left join recent using (day) group by day order by day`);
  return rows;
}

export async function ruleRecords(db: Db, days: number): Promise<RuleRecord[]> {
  const { rows } = await db.execute<RuleRecord & Record<string, unknown>>(sql`
    select rule, count(*)::int as found,
      count(*) filter (where status = 'fixed')::int as fixed,
      count(*) filter (where status = 'dismissed')::int as dismissed,
      count(*) filter (where status = 'open')::int as open
    from findings where created_at > now() - ${days} * interval '1 day' and confidence <> 'low'
    group by rule order by found desc, rule limit 200`);
  return rows;
}
