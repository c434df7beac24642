import { and, eq, inArray, isNull, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { storableJson } from './schema/columns.ts';
import { commands } from './schema/intake.ts';
import { isAbout, type Subject } from './subject.ts';

export type StoredCommand = typeof commands.$inferSelect;
export type NewCommand = Omit<
  typeof commands.$inferInsert,
  'sequence' | 'receivedAt' | 'appliedAt' | 'reply' | 'answeredAt'
>;

/** Returns how many were not known yet. */
export async function recordCommands(db: Db, incoming: readonly NewCommand[]): Promise<number> {
  const { rows } = await db.execute<{ added: number }>(
    sql`select record_commands(${storableJson(incoming)}::jsonb) as added`,
  );
  return rows[0]?.added ?? 0;
}

/** In the order written, whatever order they arrived in. */
export function unansweredCommands(db: Db, subject: Subject): Promise<StoredCommand[]> {
  return db
    .select()
    .from(commands)
    .where(and(isAbout(commands, subject), isNull(commands.answeredAt)))
    .orderBy(commands.writtenAt, commands.commentId, commands.sequence);
}

export async function markApplied(db: Db, id: string, reply: string | undefined): Promise<void> {
  await db.update(commands).set({ appliedAt: sql`now()`, reply }).where(eq(commands.id, id));
}

export async function markAnswered(db: Db, ids: string[]): Promise<void> {
  await db.update(commands).set({ answeredAt: sql`now()` }).where(inArray(commands.id, ids));
}
