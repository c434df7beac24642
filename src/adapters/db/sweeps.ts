import { and, eq, inArray, lt, ne, notInArray, sql } from 'drizzle-orm';
import type { StoredCommand } from './commands.ts';
import type { Db } from './database.ts';
import { IS_UNPUBLISHED } from './runs.ts';
import { installations, repositories } from './schema/accounts.ts';
import { commands, deliveries } from './schema/intake.ts';
import { runs } from './schema/reviews.ts';
import { type SweepState, sweeps } from './schema/sweeps.ts';

export async function loadSweep(db: Db, repositoryId: number): Promise<{ state?: SweepState; firstSeenAt: Date }> {
  const [row] = await db
    .select({ state: sweeps.state, firstSeenAt: repositories.createdAt })
    .from(repositories)
    .leftJoin(sweeps, eq(sweeps.repositoryId, repositories.id))
    .where(eq(repositories.id, repositoryId));
  return { state: row?.state ?? undefined, firstSeenAt: row?.firstSeenAt ?? new Date() };
}

export async function saveSweep(db: Db, repositoryId: number, state: SweepState): Promise<void> {
  await db
    .insert(sweeps)
    .values({ repositoryId, state })
    .onConflictDoUpdate({ target: sweeps.repositoryId, set: { state, sweptAt: sql`now()` } });
}

/** When each of an installation's repositories was last swept. */
export async function sweepTimes(db: Db, installationId: number): Promise<Map<number, number>> {
  const rows = await db
    .select({ id: sweeps.repositoryId, at: sweeps.sweptAt })
    .from(sweeps)
    .innerJoin(repositories, eq(repositories.id, sweeps.repositoryId))
    .where(eq(repositories.installationId, installationId));
  return new Map(rows.map(({ id, at }) => [id, at.getTime()]));
}

/** The installations whose next round of the sweep is in the queue, and has not been tried yet. */
export async function waitingRounds(db: Db): Promise<Set<number>> {
  const { rows } = await db.execute<{ id: string }>(sql`
    select split_part(key, '/', 1) as id from graphile_worker.jobs
    where task_identifier = 'sweep' and attempts = 0 and key like '%/' || queue_name`);
  return new Set(rows.map(({ id }) => Number(id)));
}

/** Notes that GitHub lists these installations. Returns those that it has not listed for a day. */
export async function markListed(db: Db, ids: number[]): Promise<number[]> {
  await db.update(installations).set({ listedAt: sql`now()` }).where(inArray(installations.id, ids));
  const isGone = and(notInArray(installations.id, ids), lt(installations.listedAt, sql`now() - interval '1 day'`));
  return (await db.select({ id: installations.id }).from(installations).where(isGone)).map(({ id }) => id);
}

export async function storedDeliveries(db: Db, ids: string[]): Promise<Set<string>> {
  return new Set(
    (await db.select({ id: deliveries.id }).from(deliveries).where(inArray(deliveries.id, ids))).map(({ id }) => id),
  );
}

/** What the latest run of each of these pull requests is about, leaving out runs that were ended early. */
export async function latestHeads(
  db: Db,
  repositoryId: number,
  numbers: number[],
): Promise<Map<number | null, { headSha: string; base: string }>> {
  const rows = await db
    .selectDistinctOn([runs.number], { number: runs.number, headSha: runs.headSha, base: runs.base })
    .from(runs)
    .where(and(eq(runs.repositoryId, repositoryId), inArray(runs.number, numbers), ne(runs.state, 'cancelled')))
    .orderBy(runs.number, sql`${runs.sequence} desc`);
  return new Map(rows.map((row) => [row.number, row]));
}

/** Work that was begun and not ended: check runs left hanging, and commands with no answer. */
export async function unfinishedWork(
  db: Db,
  repositoryId: number,
): Promise<{
  runs: Pick<typeof runs.$inferSelect, 'number' | 'headSha' | 'base' | 'groupRef'>[];
  commands: StoredCommand[];
}> {
  const { number, headSha, base, groupRef } = runs;
  const hanging = await db
    .select({ number, headSha, base, groupRef })
    .from(runs)
    .where(and(eq(runs.repositoryId, repositoryId), IS_UNPUBLISHED));
  const unanswered = await db
    .select()
    .from(commands)
    .where(and(eq(commands.repositoryId, repositoryId), sql`answered_at is null`));
  return { runs: hanging, commands: unanswered };
}
