import { sql } from 'drizzle-orm';
import { bigserial, boolean, index, integer, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import type { Anchor, Confidence, FindingStatus, Fix, Severity, StoredFinding } from '../../../core/finding.ts';
import type { FixProgress, Report, Snippet, Verdict } from '../../../core/report.ts';
import { repositoryId } from './accounts.ts';
import { anyText, githubId, json, time } from './columns.ts';

/** What a person asked for: what is not yet reviewed, the same again, or everything from nothing. */
export type ReviewRequest = 'review' | 'rerun' | 'full';

export interface FixLoop {
  progress: FixProgress;
  /** Present while the loop runs. Only a person's command sets it. */
  request?: {
    commandId: string;
    /** The only head that the loop may work on. */
    head: string;
    /** The parent of that head, if the loop made it. */
    previousHead?: string;
    /** The progress that holds if a commit whose answer was lost did land. */
    attempt?: FixProgress;
    /** GitHub took a commit only without its workflow files, so the loop leaves those alone. */
    skipsWorkflows?: boolean;
    /** What its edits and reviews have used so far. */
    tokens?: number;
    /** The last run whose tokens need no counting: they are in `tokens`, or were spent before the command. */
    countedRunId?: string;
  };
}

export const pullRequests = pgTable(
  'pull_requests',
  {
    repositoryId: repositoryId(),
    number: integer('number').notNull(),
    requested: text('requested').$type<ReviewRequest>(),
    fixLoop: json('fix_loop').$type<FixLoop>(),
    summaryCommentId: githubId('summary_comment_id'),
    /** A digest of the summary as last posted, so that a repeat writes nothing. */
    summaryDigest: text('summary_digest'),
  },
  (table) => [primaryKey({ columns: [table.repositoryId, table.number] })],
);

/**
 * A run is `running` until its report is stored, `reviewed` until GitHub's check run shows that report, and then
 * `published`. If that report changes, as after a dismissal, it is `revised` until the check run follows. A
 * `cancelled` run never gets a report.
 */
export type RunState = 'running' | 'reviewed' | 'published' | 'revised' | 'cancelled';

/** One review of one head, and its check run. */
export const runs = pgTable(
  'runs',
  {
    id: uuid('id').primaryKey().defaultRandom(),
    sequence: bigserial('sequence', { mode: 'number' }).notNull(),
    repositoryId: repositoryId(),
    /** Null for a merge group. */
    number: integer('number'),
    headSha: text('head_sha').notNull(),
    /** The base branch, or for a merge group its base commit. */
    base: anyText('base').notNull(),
    /** For a merge group, the ref of its head. */
    groupRef: anyText('group_ref'),
    request: text('request').$type<ReviewRequest>(),
    state: text('state').$type<RunState>().notNull().default('running'),
    /** How often a worker began it. One that keeps killing its worker is given up. */
    starts: integer('starts').notNull().default(0),
    /** A digest of everything besides the head that the result depends on. */
    inputs: text('inputs'),
    maxComments: integer('max_comments').notNull().default(0),
    verdict: text('verdict').$type<Verdict>(),
    report: json('report').$type<Report>(),
    /** The code of its findings, by id, for its page. */
    snippets: json('snippets').$type<Record<string, Snippet>>(),
    checkRunId: githubId('check_run_id'),
    /** A digest of what the check run was last completed with, so that a repeat writes nothing. */
    checkDigest: text('check_digest'),
    /** On a head that several pull requests have had, whether the check was last written without this run. */
    isWithdrawn: boolean('is_withdrawn').notNull().default(false),
    createdAt: time('created_at').notNull().defaultNow(),
    reviewedAt: time('reviewed_at'),
    /** It was its pull request's latest review when it expired, so the prune keeps it and does not look at it again. */
    isKept: boolean('is_kept').notNull().default(false),
  },
  (table) => [
    index('runs_of_pull_request').on(table.repositoryId, table.number, table.sequence),
    index('runs_of_head').on(table.repositoryId, table.headSha),
    // Postgres keeps statistics for an expression but not for a partial index, where kept runs would mislead its planner.
    index('runs_age').on(sql`(case when not is_kept then created_at end)`),
    index('runs_unpublished')
      .on(table.repositoryId, table.number)
      .where(sql`state in ('running', 'reviewed', 'revised')`),
  ],
);

export const findings = pgTable(
  'findings',
  {
    repositoryId: repositoryId(),
    number: integer('number').notNull(),
    id: text('id').notNull(),
    check: text('check_id').notNull(),
    rule: anyText('rule').notNull(),
    file: anyText('file').notNull(),
    line: integer('line').notNull(),
    endLine: integer('end_line').notNull(),
    severity: text('severity').$type<Severity>().notNull(),
    confidence: text('confidence').$type<Confidence>().notNull(),
    description: anyText('description').notNull(),
    title: anyText('title'),
    merged: json('merged').$type<StoredFinding['merged']>(),
    loweredFrom: text('lowered_from').$type<Severity>(),
    suggestion: anyText('suggestion').notNull(),
    fix: json('fix').$type<Fix>(),
    status: text('status').$type<FindingStatus>().notNull(),
    reason: anyText('reason'),
    fingerprint: text('fingerprint').notNull(),
    neighbours: text('neighbours').array().notNull(),
    lineHash: text('line_hash'),
    base: anyText('base'),
    unread: boolean('unread').notNull().default(false),
    present: boolean('present').notNull(),
    anchor: json('anchor').$type<Anchor>(),
    posted: boolean('announced').notNull().default(false),
    commentId: githubId('comment_id'),
    thread: text('thread').$type<StoredFinding['thread']>().notNull().default('open'),
    createdAt: time('created_at').notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.repositoryId, table.number, table.id] }),
    index('findings_age').on(table.createdAt),
  ],
);

export type DecisionKind = 'dismiss' | 'reopen' | 'override' | 'abort' | 'treat-as-open';

/** Every decision that a person took, with who and why. Rows are only ever added. */
export const decisions = pgTable(
  'decisions',
  {
    id: bigserial('id', { mode: 'number' }).primaryKey(),
    repositoryId: repositoryId(),
    number: integer('number').notNull(),
    kind: text('kind').$type<DecisionKind>().notNull(),
    findingId: text('finding_id'),
    headSha: text('head_sha').notNull(),
    base: anyText('base').notNull(),
    authorId: githubId('author_id').notNull(),
    authorLogin: text('author_login').notNull(),
    reason: anyText('reason').notNull(),
    createdAt: time('created_at').notNull().defaultNow(),
  },
  (table) => [index('decisions_of_pull_request').on(table.repositoryId, table.number)],
);
