import { pgTable } from 'drizzle-orm/pg-core';
import { repositoryId } from './accounts.ts';
import { json, time } from './columns.ts';

export interface OpenPull {
  number: number;
  headSha: string;
  base: string;
  isDraft: boolean;
  /** It was last changed before the App was installed, so it is not reviewed until it changes. */
  isBacklog: boolean;
}

/** How far a list of comments has been read. */
export interface CommentCursor {
  since: string;
  etag?: string;
}

export interface SweepState {
  pulls: OpenPull[];
  pullsEtag?: string;
  comments: Record<'issue-comment' | 'review-comment', CommentCursor>;
}

/** What the last sweep saw of a repository, so that the next asks only for what changed. */
export const sweeps = pgTable('sweeps', {
  repositoryId: repositoryId().primaryKey(),
  state: json('state').$type<SweepState>().notNull(),
  sweptAt: time('swept_at').notNull().defaultNow(),
});
