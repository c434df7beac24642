import { sql } from 'drizzle-orm';
import { bigserial, boolean, index, integer, pgTable, primaryKey, real, text, uniqueIndex } from 'drizzle-orm/pg-core';
import { repositoryId } from './accounts.ts';
import { anyText, githubId, json, time } from './columns.ts';

/** What triage has learned from a repository's labels. */
export const triageClassifiers = pgTable('triage_lessons', {
  repositoryId: repositoryId().primaryKey(),
  trained: json('lessons').notNull(),
  trainedAt: time('trained_at').notNull(),
});

/** Each label that triage gave, and why. */
export const triageLabels = pgTable(
  'triage_labels',
  {
    repositoryId: repositoryId(),
    number: integer('number').notNull(),
    label: anyText('label').notNull(),
    role: text('role').notNull(),
    method: text('method').notNull(),
    confidence: real('confidence').notNull(),
    reason: anyText('reason').notNull(),
    /** Null until GitHub has confirmed it. */
    givenAt: time('given_at'),
  },
  (table) => [primaryKey({ columns: [table.repositoryId, table.number, table.label] })],
);

/** The words of each issue, kept only for a repository that asks for related issues. */
export const issueTerms = pgTable(
  'issue_terms',
  { repositoryId: repositoryId(), number: integer('number').notNull(), terms: anyText('terms').notNull() },
  (table) => [primaryKey({ columns: [table.repositoryId, table.number] })],
);

export type ClaimEnd = 'released' | 'idle' | 'closed' | 'unassigned' | 'replaced' | 'gone';

/** The assignee, the label and every notice follow from this record. */
export const claims = pgTable(
  'claims',
  {
    id: bigserial('id', { mode: 'number' }).primaryKey(),
    repositoryId: repositoryId(),
    number: integer('number').notNull(),
    userId: githubId('user_id').notNull(),
    login: text('login').notNull(),
    /** False for an assignment made by hand. */
    isGranted: boolean('is_granted').notNull(),
    /** GitHub has shown the holder as an assignee. Only then does their absence mean that somebody removed them. */
    wasAssigned: boolean('was_assigned').notNull().default(false),
    label: anyText('label'),
    claimedAt: time('claimed_at').notNull().defaultNow(),
    announcedAt: time('announced_at'),
    /** The holder's latest activity that we know of. */
    activeAt: time('active_at').notNull().defaultNow(),
    remindedAt: time('reminded_at'),
    endedAt: time('ended_at'),
    endReason: text('end_reason').$type<ClaimEnd>(),
    endedBy: text('ended_by'),
    /** GitHub shows the end too. */
    clearedAt: time('cleared_at'),
  },
  (table) => [
    uniqueIndex('claims_one_holder').on(table.repositoryId, table.number).where(sql`ended_at is null`),
    index('claims_uncleared').on(table.repositoryId, table.number).where(sql`cleared_at is null`),
    index('claims_age').on(table.clearedAt).where(sql`cleared_at is not null`),
  ],
);
