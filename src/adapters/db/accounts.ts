import { and, eq, gt, inArray, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { githubWrites, installations, repositories } from './schema/accounts.ts';
import { commands, deliveries } from './schema/intake.ts';

export interface RepositoryRef {
  installationId: number;
  id: number;
  owner: string;
  name: string;
}

/** At most `count` writes in any `seconds`. */
export interface WriteLimit {
  count: number;
  seconds: number;
  /** The kinds of write that count towards it. By default all do. */
  kinds?: readonly string[];
}

export async function ensureRepository(db: Db, { id, installationId, owner, name }: RepositoryRef): Promise<void> {
  await db.execute(sql`
    with installation as (insert into installations (id) values (${installationId}) on conflict do nothing)
    insert into repositories (id, installation_id, owner, name) values (${id}, ${installationId}, ${owner}, ${name})
    on conflict (id) do update set installation_id = excluded.installation_id, owner = excluded.owner, name = excluded.name
    where (repositories.installation_id, repositories.owner, repositories.name)
      <> (excluded.installation_id, excluded.owner, excluded.name)`);
}

export function listRepositories(db: Db): Promise<RepositoryRef[]> {
  const { id, installationId, owner, name } = repositories;
  return db.select({ id, installationId, owner, name }).from(repositories);
}

export async function deleteInstallation(db: Db, id: number): Promise<void> {
  await db.transaction(async (tx) => {
    await tx.delete(installations).where(eq(installations.id, id));
    await tx.delete(commands).where(eq(commands.installationId, id));
    await tx.delete(deliveries).where(eq(deliveries.installationId, id));
    await tx.execute(sql`select graphile_worker.remove_job(key) from graphile_worker.jobs
      where key like ${`${id}/%`} and locked_at is null`);
  });
}

export async function deleteRepositories(db: Db, installationId: number, ids: number[]): Promise<void> {
  await db.transaction(async (tx) => {
    await tx
      .delete(repositories)
      .where(and(eq(repositories.installationId, installationId), inArray(repositories.id, ids)));
    await tx
      .delete(commands)
      .where(and(eq(commands.installationId, installationId), inArray(commands.repositoryId, ids)));
  });
}

export async function pauseInstallation(db: Db, id: number, until: Date): Promise<void> {
  await db
    .insert(installations)
    .values({ id, pausedUntil: until })
    .onConflictDoUpdate({
      target: installations.id,
      set: { pausedUntil: sql`greatest(${installations.pausedUntil}, excluded.paused_until)` },
    });
}

export async function pauseContent(db: Db, id: number, until: Date): Promise<void> {
  const contentPausedUntil = sql`greatest(${installations.contentPausedUntil}, ${until.toISOString()})`;
  await db.update(installations).set({ contentPausedUntil }).where(eq(installations.id, id));
}

export async function pausedUntil(db: Db, id: number): Promise<Date | undefined> {
  const [row] = await db
    .select({ until: installations.pausedUntil })
    .from(installations)
    .where(and(eq(installations.id, id), gt(installations.pausedUntil, sql`now()`)));
  return row?.until ?? undefined;
}

/** When all the limits will have room for a write, unless they have now. */
export async function writesFreeAt(
  db: Db,
  installationId: number,
  limits: readonly WriteLimit[],
): Promise<Date | undefined> {
  const isPaused = and(eq(installations.id, installationId), gt(installations.contentPausedUntil, sql`now()`));
  const [paused] = await db.select({ until: installations.contentPausedUntil }).from(installations).where(isPaused);
  if (paused?.until) return paused.until;
  const times: number[] = [];
  for (const { count, seconds, kinds } of limits) {
    const [oldest] = await db
      .select({ at: githubWrites.at })
      .from(githubWrites)
      .where(
        and(
          eq(githubWrites.installationId, installationId),
          kinds && inArray(githubWrites.kind, kinds),
          gt(githubWrites.at, sql`now() - make_interval(secs => ${seconds})`),
        ),
      )
      .orderBy(sql`${githubWrites.at} desc`)
      .offset(count - 1)
      .limit(1);
    if (oldest) times.push(oldest.at.getTime() + seconds * 1000);
  }
  return times.length > 0 ? new Date(Math.max(...times)) : undefined;
}

/** Books one write. If a limit has no room, books nothing and returns when it will have. */
export function bookWrite(
  db: Db,
  installationId: number,
  kind: string,
  limits: readonly WriteLimit[],
): Promise<Date | undefined> {
  return db.transaction(async (tx) => {
    // The row lock makes counting and booking one step across workers.
    await tx.select().from(installations).where(eq(installations.id, installationId)).for('no key update');
    const freeAt = await writesFreeAt(tx, installationId, limits);
    if (!freeAt) await tx.insert(githubWrites).values({ installationId, kind });
    return freeAt;
  });
}
