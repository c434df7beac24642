import { and, desc, eq, inArray, sql } from 'drizzle-orm';
import type { Report } from '../../core/report.ts';
import type { Db } from './database.ts';
import { repositories } from './schema/accounts.ts';
import type { RunState } from './schema/reviews.ts';
import { runs } from './schema/reviews.ts';
import { isAbout, type Subject } from './subject.ts';

export type Run = typeof runs.$inferSelect;
export type ReviewedRun = Run & { report: Report };
type NewRun = Pick<typeof runs.$inferInsert, 'repositoryId' | 'number' | 'headSha' | 'base' | 'groupRef' | 'request'>;

const HAS_REPORT: readonly RunState[] = ['reviewed', 'published', 'revised'];
/** Written out as in the partial index, which Postgres cannot match to a condition with parameters. */
export const IS_UNPUBLISHED = sql`state in ('running', 'reviewed', 'revised')`;

export function isReviewed(run: Run | undefined): run is ReviewedRun {
  return run !== undefined && HAS_REPORT.includes(run.state);
}

export async function createRun(db: Db, values: NewRun): Promise<Run> {
  return only(await db.insert(runs).values(values).returning());
}

export async function updateRun(db: Db, id: string, set: Partial<Run>): Promise<Run> {
  return only(await db.update(runs).set(set).where(eq(runs.id, id)).returning());
}

export async function saveReport(db: Db, id: string, report: Report, set: Partial<Run> = {}): Promise<ReviewedRun> {
  const reviewedAt = sql`coalesce(${runs.reviewedAt}, now())`;
  const state = sql`case when state in ('published', 'revised') then 'revised' else 'reviewed' end`;
  const values = { ...set, report, verdict: report.verdict, state, reviewedAt };
  return { ...only(await db.update(runs).set(values).where(eq(runs.id, id)).returning()), report };
}

export async function latestRun(db: Db, subject: Subject): Promise<Run | undefined> {
  const [run] = await db.select().from(runs).where(isAbout(runs, subject)).orderBy(desc(runs.sequence)).limit(1);
  return run;
}

export async function latestReviewedRun(db: Db, subject: Subject): Promise<ReviewedRun | undefined> {
  const [run] = await db
    .select()
    .from(runs)
    .where(and(isAbout(runs, subject), inArray(runs.state, HAS_REPORT)))
    .orderBy(desc(runs.sequence))
    .limit(1);
  return isReviewed(run) ? run : undefined;
}

export async function findRun(db: Db, id: string): Promise<{ run: Run; owner: string; name: string } | undefined> {
  const [found] = await db
    .select({ run: runs, owner: repositories.owner, name: repositories.name })
    .from(runs)
    .innerJoin(repositories, eq(repositories.id, runs.repositoryId))
    .where(eq(runs.id, id));
  return found;
}

/** Newest first. */
export function runsOfHead(db: Db, repositoryId: number, headSha: string): Promise<Run[]> {
  return db
    .select()
    .from(runs)
    .where(and(eq(runs.repositoryId, repositoryId), eq(runs.headSha, headSha)))
    .orderBy(desc(runs.sequence));
}

/** The runs whose check run is missing or out of date, oldest first. */
export function unpublishedRuns(db: Db, subject: Subject): Promise<Run[]> {
  return db
    .select()
    .from(runs)
    .where(and(isAbout(runs, subject), IS_UNPUBLISHED))
    .orderBy(runs.sequence);
}

function only([run]: Run[]): Run {
  if (!run) throw new Error('the run was deleted while a job worked on it');
  return run;
}
