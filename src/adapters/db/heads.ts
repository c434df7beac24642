// What Postgres keeps about a commit that is the head of several pull requests.
import { and, eq, exists, inArray, isNotNull, ne, not, type SQL, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/pg-core';
import { hasCode, RetryLater, rootCause } from '../../core/errors.ts';
import type { Db } from './database.ts';
import type { Run } from './runs.ts';
import { runs } from './schema/reviews.ts';
import { isAbout, type Subject } from './subject.ts';

const LOCK_NOT_AVAILABLE = '55P03';
const RETRY_MS = 2000;

/**
 * Runs `work` while no other worker writes to the check runs of this commit. The lock lasts as long as `tx`.
 * Postgres ends a holder that stays silent for longer than a request to GitHub may take.
 */
export function withHeadLock<T>(
  db: Db,
  repositoryId: number,
  headSha: string,
  work: (tx: Db) => Promise<T>,
): Promise<T> {
  return db.transaction(async (tx) => {
    try {
      await tx.execute(sql`select
        set_config('lock_timeout', '3s', true),
        set_config('idle_in_transaction_session_timeout', '40s', true)`);
      await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`${repositoryId}/${headSha}`}, 0))`);
    } catch (error) {
      if (!hasCode(rootCause(error), LOCK_NOT_AVAILABLE)) throw error;
      throw new RetryLater("another worker is writing this commit's check run", new Date(Date.now() + RETRY_MS));
    }
    return work(tx);
  });
}

/** Throws if the connection that holds the lock is gone. */
export async function assertHeadLock(tx: Db): Promise<void> {
  await tx.execute(sql`select`);
}

export async function setWithdrawn(db: Db, some: readonly Run[], isWithdrawn: boolean): Promise<void> {
  const ids = some.filter((run) => run.isWithdrawn !== isWithdrawn).map(({ id }) => id);
  if (ids.length > 0) await db.update(runs).set({ isWithdrawn }).where(inArray(runs.id, ids));
}

function sharesItsHead(db: Db): SQL {
  const other = alias(runs, 'other');
  const isSameHead = and(eq(other.repositoryId, runs.repositoryId), eq(other.headSha, runs.headSha));
  return exists(
    db
      .select({ id: other.id })
      .from(other)
      .where(and(isSameHead, ne(sql`coalesce(${other.number}, 0)`, runs.number))),
  );
}

/** A pull request's runs that still count towards the verdict of a head that another one has had too. */
export function countedSharedRuns(db: Db, subject: Subject): Promise<Run[]> {
  return db
    .select()
    .from(runs)
    .where(and(isAbout(runs, subject), not(runs.isWithdrawn), sharesItsHead(db)));
}

/**
 * The pull requests that a shared head's check run counts although they have left it, or leaves out although they
 * are back. `open` are all the open pull requests of the repository.
 */
export async function miscountedPulls(
  db: Db,
  repositoryId: number,
  open: readonly { number: number; headSha: string; base: string }[],
): Promise<number[]> {
  const heads = open.map(({ headSha }) => headSha);
  const isOnOpenHead = sql`${runs.headSha} = any(${sql.param(heads)}::text[])`;
  const latest = await db
    .selectDistinctOn([runs.number, runs.headSha], {
      number: sql<number>`${runs.number}`,
      headSha: runs.headSha,
      base: runs.base,
      state: runs.state,
      isWithdrawn: runs.isWithdrawn,
    })
    .from(runs)
    .where(and(eq(runs.repositoryId, repositoryId), isNotNull(runs.number), isOnOpenHead, sharesItsHead(db)))
    .orderBy(runs.number, runs.headSha, sql`${runs.sequence} desc`);
  const byNumber = new Map(open.map((pull) => [pull.number, pull]));
  return latest.flatMap(({ number, headSha, base, state, isWithdrawn }) => {
    const pull = byNumber.get(number);
    const isThere = pull?.headSha === headSha && pull.base === base && state !== 'cancelled';
    return isThere === isWithdrawn ? number : [];
  });
}
