import { eq, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { periodicRuns } from './schema/intake.ts';

type PeriodicRun = typeof periodicRuns.$inferSelect;

/** Returns the task's record to the one worker that finds it due. */
export async function claimPeriodicTask(db: Db, name: string, everyMs: number): Promise<PeriodicRun | undefined> {
  const isDue = sql`${periodicRuns.ranAt} <= now() - ${everyMs} * interval '1 millisecond'`;
  const [claimed] = await db
    .insert(periodicRuns)
    .values({ name })
    .onConflictDoUpdate({ target: periodicRuns.name, set: { ranAt: sql`now()` }, setWhere: isDue })
    .returning();
  return claimed;
}

export async function finishPeriodicTask(db: Db, name: string, beganAt: Date): Promise<void> {
  await db.update(periodicRuns).set({ doneAt: beganAt }).where(eq(periodicRuns.name, name));
}
