import { eq, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { choreRuns } from './schema/intake.ts';

/** Returns the chore's record to the one worker that finds it due. */
export async function claimChore(
  db: Db,
  name: string,
  everyMs: number,
): Promise<typeof choreRuns.$inferSelect | undefined> {
  const [claimed] = await db
    .insert(choreRuns)
    .values({ name })
    .onConflictDoUpdate({
      target: choreRuns.name,
      set: { ranAt: sql`now()` },
      setWhere: sql`${choreRuns.ranAt} <= now() - ${everyMs} * interval '1 millisecond'`,
    })
    .returning();
  return claimed;
}

export async function finishChore(db: Db, name: string, beganAt: Date): Promise<void> {
  await db.update(choreRuns).set({ doneAt: beganAt }).where(eq(choreRuns.name, name));
}
