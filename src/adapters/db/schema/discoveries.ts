import { boolean, index, integer, pgTable, primaryKey, real, text } from 'drizzle-orm/pg-core';
import { repositoryId } from './accounts.ts';
import { anyText, json, time } from './columns.ts';

/** One run of `/discover`. */
export const discoveries = pgTable(
  'discoveries',
  {
    /** That of the command. */
    id: text('id').primaryKey(),
    repositoryId: repositoryId(),
    /** The issue or pull request on which it was asked for. */
    number: integer('number').notNull(),
    headSha: text('head_sha').notNull(),
    input: anyText('input').notNull(),
    /** What became of each perspective or dimension. */
    steps: json('steps').notNull(),
    createdAt: time('created_at').notNull().defaultNow(),
  },
  (table) => [index('discoveries_repository').on(table.repositoryId), index('discoveries_age').on(table.createdAt)],
);

/** All of a run's findings, those that its reply left out too. */
export const discoveredFindings = pgTable(
  'discovered_findings',
  {
    discoveryId: text('discovery_id')
      .notNull()
      .references(() => discoveries.id, { onDelete: 'cascade' }),
    /** The same for the same finding in a later run. */
    key: text('key').notNull(),
    rule: text('rule').notNull(),
    perspectives: text('perspectives').array().notNull(),
    file: anyText('file').notNull(),
    line: integer('line').notNull(),
    severity: text('severity').notNull(),
    confidence: real('confidence').notNull(),
    description: anyText('description').notNull(),
    suggestion: anyText('suggestion').notNull(),
    isCandidate: boolean('is_candidate').notNull(),
    isSecurity: boolean('is_security').notNull(),
  },
  (table) => [primaryKey({ columns: [table.discoveryId, table.key] })],
);
