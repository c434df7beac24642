import type { Db } from './database.ts';
import { pullRequests } from './schema/reviews.ts';
import { isAbout, type Subject } from './subject.ts';

type State = Omit<typeof pullRequests.$inferSelect, keyof Subject>;

export async function pullRequestState(db: Db, subject: Subject): Promise<State> {
  const [row] = await db.select().from(pullRequests).where(isAbout(pullRequests, subject));
  return row ?? { requested: null, fixLoop: null, summaryCommentId: null, summaryDigest: null };
}

export async function updatePullRequest(db: Db, { repositoryId, number }: Subject, set: Partial<State>): Promise<void> {
  await db
    .insert(pullRequests)
    .values({ repositoryId, number, ...set })
    .onConflictDoUpdate({ target: [pullRequests.repositoryId, pullRequests.number], set });
}
