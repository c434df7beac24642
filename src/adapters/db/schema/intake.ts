import { sql } from 'drizzle-orm';
import { bigserial, boolean, index, integer, pgTable, text } from 'drizzle-orm/pg-core';
import { anyText, githubId, time } from './columns.ts';

/** Only the fact of a delivery. Its payload may hold a secret, and jobs read the current state anyway. */
export const deliveries = pgTable(
  'deliveries',
  {
    id: text('id').primaryKey(),
    event: text('event').notNull(),
    installationId: githubId('installation_id'),
    receivedAt: time('received_at').notNull().defaultNow(),
  },
  (table) => [index('deliveries_age').on(table.receivedAt)],
);

export type CommandSource = 'issue-comment' | 'review-comment' | 'check-run';

/** A command is not state that can be read again later, so each is kept under its comment's id. */
export const commands = pgTable(
  'commands',
  {
    id: text('id').primaryKey(),
    sequence: bigserial('sequence', { mode: 'number' }).notNull(),
    installationId: githubId('installation_id').notNull(),
    repositoryId: githubId('repository_id').notNull(),
    number: integer('number').notNull(),
    source: text('source').$type<CommandSource>().notNull(),
    commentId: githubId('comment_id'),
    /** The first comment of the review thread that it was written in. */
    threadId: githubId('thread_id'),
    /** For a button, the head whose check run showed it. */
    headSha: text('head_sha'),
    authorId: githubId('author_id').notNull(),
    authorLogin: text('author_login').notNull(),
    name: text('name').notNull(),
    args: anyText('args').notNull(),
    writtenAt: time('written_at').notNull(),
    receivedAt: time('received_at').notNull().defaultNow(),
    /** Null unless GitHub was asked for this command. */
    hasWriteAccess: boolean('has_write_access'),
    /** Whether its answer has a place under the author's hourly cap. */
    isCounted: boolean('is_counted').notNull().default(false),
    /** When it was found to be a command that its author may give here. */
    admittedAt: time('admitted_at'),
    /** Failed attempts at its current step. */
    failures: integer('failures').notNull().default(0),
    /** What it decided, such as one finding's status. An older command must not decide that again. */
    topic: text('topic'),
    /** Set together with its effect. The answer follows, and can be repeated without repeating the effect. */
    appliedAt: time('applied_at'),
    reply: anyText('reply'),
    answeredAt: time('answered_at'),
  },
  (table) => [
    index('commands_unanswered').on(table.repositoryId, table.number).where(sql`answered_at is null`),
    index('commands_subject').on(table.repositoryId, table.number, table.commentId),
    index('commands_author').on(table.installationId, table.authorId, table.answeredAt),
    index('commands_age').on(sql`coalesce(answered_at, received_at)`),
  ],
);

export const workerHeartbeats = pgTable('worker_heartbeats', {
  poolId: text('pool_id').primaryKey(),
  beatAt: time('beat_at').notNull().defaultNow(),
});

export const periodicRuns = pgTable('chore_runs', {
  name: text('name').primaryKey(),
  ranAt: time('ran_at').notNull().defaultNow(),
  /** When the last run that succeeded began. */
  doneAt: time('done_at'),
});
