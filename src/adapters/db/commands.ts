import { and, desc, eq, gt, inArray, isNotNull, isNull, or, sql } from 'drizzle-orm';
import type { Db } from './database.ts';
import { storableJson } from './schema/columns.ts';
import { commands } from './schema/intake.ts';
import { isAbout, type Subject } from './subject.ts';

export type StoredCommand = typeof commands.$inferSelect;
export type NewCommand = Omit<typeof commands.$inferInsert, 'sequence' | 'receivedAt' | keyof Progress>;
type Progress = Pick<
  StoredCommand,
  'hasWriteAccess' | 'isCounted' | 'admittedAt' | 'failures' | 'topic' | 'appliedAt' | 'reply' | 'answeredAt'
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

/** The commands that were written in one comment with this one, itself included, in order. */
export async function commandsBeside(db: Db, id: string): Promise<StoredCommand[]> {
  const [command] = await db.select().from(commands).where(eq(commands.id, id));
  if (!command?.commentId) return command ? [command] : [];
  return db
    .select()
    .from(commands)
    .where(
      and(isAbout(commands, command), eq(commands.commentId, command.commentId), eq(commands.source, command.source)),
    )
    .orderBy(commands.sequence);
}

export async function updateCommand(db: Db, id: string, progress: Partial<Progress>): Promise<void> {
  await db.update(commands).set(progress).where(eq(commands.id, id));
}

/** False if it was applied already, and then its effect must not be run. */
export async function markApplied(db: Db, id: string, result: { reply?: string; topic?: string }): Promise<boolean> {
  const marked = await db
    .update(commands)
    .set({ ...result, appliedAt: sql`now()` })
    .where(and(eq(commands.id, id), isNull(commands.appliedAt)))
    .returning({ id: commands.id });
  return marked.length > 0;
}

/** Whether a command that was written after this one has decided one of `topics`. */
export async function isOvertaken(db: Db, command: StoredCommand, topics: string[]): Promise<boolean> {
  const isLater = sql`(written_at, coalesce(comment_id, 0), sequence) > (
    select written_at, coalesce(comment_id, 0), sequence from commands own where own.id = ${command.id})`;
  return (await db.$count(commands, and(isAbout(commands, command), inArray(commands.topic, topics), isLater))) > 0;
}

const byAuthorOf = ({ installationId, authorId }: StoredCommand) =>
  and(eq(commands.installationId, installationId), eq(commands.authorId, authorId));

const isOpenOrAnsweredWithin = (minutes: number) =>
  or(isNull(commands.answeredAt), gt(commands.answeredAt, sql`now() - make_interval(mins => ${minutes})`));

/** Gives the command one of its author's `cap` answers of the hour, if one is left. It is safe to repeat. */
export async function countAnswer(db: Db, command: StoredCommand, cap: number): Promise<boolean> {
  if (command.isCounted) return true;
  return db.transaction(async (tx) => {
    // The lock makes counting and booking one step across workers.
    await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`answers/${command.authorId}`}, 0))`);
    const used = await tx.$count(commands, and(byAuthorOf(command), commands.isCounted, isOpenOrAnsweredWithin(60)));
    if (used < cap) await updateCommand(tx, command.id, { isCounted: true });
    return used < cap;
  });
}

/** What GitHub last said about the author's write access to the repository, if that was within `minutes`. */
export async function recentWriteAccess(db: Db, command: StoredCommand, minutes: number): Promise<boolean | undefined> {
  const [latest] = await db
    .select({ hasWriteAccess: commands.hasWriteAccess })
    .from(commands)
    .where(
      and(
        byAuthorOf(command),
        eq(commands.repositoryId, command.repositoryId),
        isNotNull(commands.hasWriteAccess),
        isOpenOrAnsweredWithin(minutes),
        gt(commands.receivedAt, sql`now() - make_interval(mins => ${minutes})`),
      ),
    )
    .orderBy(desc(commands.sequence))
    .limit(1);
  return latest?.hasWriteAccess ?? undefined;
}

export async function markAnswered(db: Db, ids: string[]): Promise<void> {
  await db.update(commands).set({ answeredAt: sql`now()` }).where(inArray(commands.id, ids));
}
