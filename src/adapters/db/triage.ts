import { and, desc, eq, inArray, lt, sql } from 'drizzle-orm';
import { chunks } from '../../core/collections.ts';
import type { RepositoryRef } from './accounts.ts';
import type { Db } from './database.ts';
import { repositories } from './schema/accounts.ts';
import { issueTerms, triageClassifiers, triageLabels } from './schema/issues.ts';
import { isAbout, type Subject } from './subject.ts';

export type GivenLabel = typeof triageLabels.$inferSelect;
type Indexed = { number: number; terms: readonly string[] };

const MAX_SEARCHED_ISSUES = 5000;

/** Undefined if the repository was never trained on. */
export async function storedClassifiers(db: Db, repositoryId: number): Promise<{ trained: unknown } | undefined> {
  const [row] = await db
    .select({ trained: triageClassifiers.trained })
    .from(triageClassifiers)
    .where(eq(triageClassifiers.repositoryId, repositoryId));
  return row;
}

export async function storeClassifiers(db: Db, repositoryId: number, trained: unknown): Promise<void> {
  const set = { trained, trainedAt: new Date() };
  await db
    .insert(triageClassifiers)
    .values({ repositoryId, ...set })
    .onConflictDoUpdate({ target: triageClassifiers.repositoryId, set });
}

export function repositoriesTrainedBefore(db: Db, time: Date): Promise<RepositoryRef[]> {
  const { id, installationId, owner, name } = repositories;
  return db
    .select({ id, installationId, owner, name })
    .from(triageClassifiers)
    .innerJoin(repositories, eq(id, triageClassifiers.repositoryId))
    .where(lt(triageClassifiers.trainedAt, time));
}

export function givenLabels(db: Db, subject: Subject): Promise<GivenLabel[]> {
  return db.select().from(triageLabels).where(isAbout(triageLabels, subject));
}

export function allGivenLabels(db: Db, repositoryId: number): Promise<{ number: number; label: string }[]> {
  const { number, label } = triageLabels;
  return db.select({ number, label }).from(triageLabels).where(eq(triageLabels.repositoryId, repositoryId));
}

export async function recordLabels(
  db: Db,
  subject: Subject,
  labels: readonly Omit<GivenLabel, keyof Subject | 'givenAt'>[],
): Promise<void> {
  await db
    .insert(triageLabels)
    .values(labels.map((label) => ({ ...subject, ...label })))
    .onConflictDoNothing();
}

export async function confirmLabels(db: Db, subject: Subject, labels: string[]): Promise<void> {
  await db
    .update(triageLabels)
    .set({ givenAt: sql`now()` })
    .where(and(isAbout(triageLabels, subject), inArray(triageLabels.label, labels)));
}

export async function indexIssues(db: Db, repositoryId: number, issues: readonly Indexed[]): Promise<void> {
  for (const batch of chunks(issues, 200)) {
    await db
      .insert(issueTerms)
      .values(batch.map(({ number, terms }) => ({ repositoryId, number, terms: terms.join(' ') })))
      .onConflictDoUpdate({
        target: [issueTerms.repositoryId, issueTerms.number],
        set: { terms: sql`excluded.terms` },
      });
  }
}

/** The latest issues before this one. */
export async function earlierIssues(db: Db, { repositoryId, number }: Subject): Promise<Indexed[]> {
  const rows = await db
    .select()
    .from(issueTerms)
    .where(and(eq(issueTerms.repositoryId, repositoryId), lt(issueTerms.number, number)))
    .orderBy(desc(issueTerms.number))
    .limit(MAX_SEARCHED_ISSUES);
  return rows.map((row) => ({ number: row.number, terms: row.terms.split(' ') }));
}

export async function hasIndex(db: Db, repositoryId: number): Promise<boolean> {
  const { number } = issueTerms;
  return (
    (await db.select({ number }).from(issueTerms).where(eq(issueTerms.repositoryId, repositoryId)).limit(1)).length > 0
  );
}

export async function dropIndex(db: Db, repositoryId: number): Promise<void> {
  await db.delete(issueTerms).where(eq(issueTerms.repositoryId, repositoryId));
}

/** For an issue that was deleted or moved. Reasons quote its words, so they go too. */
export async function forgetIssue(db: Db, subject: Subject): Promise<void> {
  await db.delete(issueTerms).where(isAbout(issueTerms, subject));
  await db.delete(triageLabels).where(isAbout(triageLabels, subject));
}
