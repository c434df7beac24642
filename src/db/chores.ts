import { sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { choreRuns } from './schema/intake.ts';

/** True for the one worker that finds the chore due. */
export async function claimChore(db: Db, name: string, everyMs: number): Promise<boolean> {
  const rows = await db
    .insert(choreRuns)
    .values({ name })
    .onConflictDoUpdate({
      target: choreRuns.name,
      set: { ranAt: sql`now()` },
      setWhere: sql`${choreRuns.ranAt} <= now() - ${everyMs} * interval '1 millisecond'`,
    })
    .returning();
  return rows.length > 0;
}
