import { sql } from 'drizzle-orm';
import type { QueueHealth } from '../../core/overview.ts';
import type { Db } from './database.ts';
import { storableJson } from './schema/columns.ts';

export interface JobSpec {
  task: string;
  payload: object;
  /** Whose work it is. An installation with a long backlog of this task yields to the others. */
  installationId: number;
  /** Jobs in one queue run one at a time. */
  queue: string;
  /** A waiting job with the same key is replaced. Defaults to the queue. */
  key?: string;
  runAt?: Date;
}

export async function enqueue(db: Db, jobs: readonly JobSpec[]): Promise<void> {
  if (jobs.length > 0) await db.execute(sql`select enqueue_jobs(${storableJson(jobs)}::jsonb)`);
}

export async function queueHealth(db: Db): Promise<QueueHealth> {
  const { rows } = await db.execute<QueueHealth & Record<string, number>>(sql`
    select
      count(*) filter (where locked_at is null and attempts = 0)::int as waiting,
      count(*) filter (where locked_at is not null)::int as running,
      count(*) filter (where locked_at is null and attempts between 1 and max_attempts - 1)::int as retrying,
      count(*) filter (where locked_at is null and attempts >= max_attempts and key is not null)::int as failed,
      coalesce(extract(epoch from now() - min(run_at) filter (
        where locked_at is null and attempts < max_attempts and run_at <= now())), 0)::float as "oldestWaitSeconds"
    from graphile_worker.jobs`);
  return rows[0] ?? { waiting: 0, running: 0, retrying: 0, failed: 0, oldestWaitSeconds: 0 };
}

/** Removes jobs that a newer one replaced while they ran, and queues with no jobs, which slow every pickup. */
export async function tidyQueue(db: Db): Promise<void> {
  await db.execute(sql`select tidy_queue()`);
}

/** Adds only the jobs whose queue is idle. A retry that is over five minutes away does not make a queue busy. */
export async function enqueueIfIdle(db: Db, jobs: readonly JobSpec[]): Promise<number> {
  if (jobs.length === 0) return 0;
  const { rows } = await db.execute<{ queue_name: string }>(sql`
    select queue_name from graphile_worker.jobs
    where queue_name in ${jobs.map(({ queue }) => queue)}
      and (locked_at is not null or attempts = 0 or (attempts < max_attempts and run_at < now() + interval '5 minutes'))`);
  const busy = new Set(rows.map((row) => row.queue_name));
  const idle = jobs.filter(({ queue }) => !busy.has(queue));
  await enqueue(db, idle);
  return idle.length;
}
