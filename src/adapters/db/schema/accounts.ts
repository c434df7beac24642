import { index, pgTable, text } from 'drizzle-orm/pg-core';
import { githubId, time } from './columns.ts';

export const installations = pgTable('installations', {
  id: githubId('id').primaryKey(),
  /** Until this time GitHub's rate limit holds, and no worker runs the installation's jobs. */
  pausedUntil: time('paused_until'),
  /** Until this time GitHub's limit on creating content holds. Only comments wait for it. */
  contentPausedUntil: time('content_paused_until'),
  /** When GitHub last listed it. One that stays unlisted was uninstalled while we were not looking. */
  listedAt: time('listed_at').notNull().defaultNow(),
  createdAt: time('created_at').notNull().defaultNow(),
});

export const installationId = () =>
  githubId('installation_id')
    .notNull()
    .references(() => installations.id, { onDelete: 'cascade' });

export const repositories = pgTable(
  'repositories',
  {
    id: githubId('id').primaryKey(),
    installationId: installationId(),
    owner: text('owner').notNull(),
    name: text('name').notNull(),
    createdAt: time('created_at').notNull().defaultNow(),
  },
  (table) => [index('repositories_installation').on(table.installationId)],
);

export const repositoryId = () =>
  githubId('repository_id')
    .notNull()
    .references(() => repositories.id, { onDelete: 'cascade' });

/** Recent writes to GitHub, so that all workers together stay under its limits. */
export const githubWrites = pgTable(
  'github_writes',
  { installationId: installationId(), kind: text('kind').notNull(), at: time('at').notNull().defaultNow() },
  (table) => [index('github_writes_recent').on(table.installationId, table.kind, table.at)],
);
