import { bigint, date, index, integer, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import { repositoryId } from './accounts.ts';
import { json, time } from './columns.ts';

/** Finished replies of model passes, so that a retried job does not pay for them again. */
export const modelReplies = pgTable(
  'model_replies',
  {
    repositoryId: repositoryId(),
    key: text('key').notNull(),
    reply: json('reply').notNull(),
    tokens: integer('tokens').notNull(),
    createdAt: time('created_at').notNull().defaultNow(),
  },
  (table) => [primaryKey({ columns: [table.repositoryId, table.key] }), index('model_replies_age').on(table.createdAt)],
);

export const tokenUse = pgTable(
  'token_use',
  {
    repositoryId: repositoryId(),
    /** In UTC. */
    day: date('day').notNull(),
    tokens: bigint('tokens', { mode: 'number' }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.repositoryId, table.day] }), index('token_use_age').on(table.day)],
);
