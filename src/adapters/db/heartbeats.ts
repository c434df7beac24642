import { eq, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { workerHeartbeats } from './schema/intake.ts';

export async function sendHeartbeat(db: Db, poolId: string): Promise<void> {
  await db
    .insert(workerHeartbeats)
    .values({ poolId })
    .onConflictDoUpdate({ target: workerHeartbeats.poolId, set: { beatAt: sql`now()` } });
}

/** Unlocks the jobs of every pool that has been silent for `silenceMs`. The queue itself would wait four hours. */
export async function unlockSilentPools(db: Db, silenceMs: number): Promise<string[]> {
  const cutoff = sql`now() - ${silenceMs} * interval '1 millisecond'`;
  const { rows } = await db.execute<{ locked_by: string }>(sql`
    select distinct locked_by from graphile_worker.jobs
    where locked_at < ${cutoff}
      and locked_by not in (select pool_id from worker_heartbeats where beat_at >= ${cutoff})`);
  const silent = rows.map((row) => row.locked_by);
  for (const poolId of silent) await unlockPool(db, poolId);
  return silent;
}

export async function unlockPool(db: Db, poolId: string): Promise<void> {
  await db.execute(sql`select graphile_worker.force_unlock_workers(array[${poolId}::text])`);
  await db.delete(workerHeartbeats).where(eq(workerHeartbeats.poolId, poolId));
}
