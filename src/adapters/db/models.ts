import { and, eq, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { modelReplies, tokenUse } from './schema/models.ts';

export interface StoredReply<T> {
  reply: T;
  tokens: number;
}

export async function loadReply<T>(db: Db, repositoryId: number, key: string): Promise<StoredReply<T> | undefined> {
  const [row] = await db
    .select()
    .from(modelReplies)
    .where(and(eq(modelReplies.repositoryId, repositoryId), eq(modelReplies.key, key)));
  return row && { reply: row.reply as T, tokens: row.tokens };
}

export async function saveReply<T>(db: Db, repositoryId: number, key: string, entry: StoredReply<T>): Promise<void> {
  await db
    .insert(modelReplies)
    .values({ repositoryId, key, ...entry })
    .onConflictDoNothing();
}

/** Adds to a day's tokens in one step, unless that would pass `limit`. Returns whether it did. */
export async function addTokens(
  db: Db,
  repositoryId: number,
  day: string,
  tokens: number,
  limit = Number.MAX_SAFE_INTEGER,
): Promise<boolean> {
  if (tokens > limit) return false;
  const total = sql`${tokenUse.tokens} + ${tokens}`;
  const rows = await db
    .insert(tokenUse)
    .values({ repositoryId, day, tokens })
    .onConflictDoUpdate({
      target: [tokenUse.repositoryId, tokenUse.day],
      set: { tokens: total },
      setWhere: sql`${total} <= ${limit}`,
    })
    .returning({ tokens: tokenUse.tokens });
  return rows.length > 0;
}
