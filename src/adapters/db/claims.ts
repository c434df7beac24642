import { and, eq, isNull, sql } from 'drizzle-orm';
import type { RepositoryRef } from './accounts.ts';
import type { Db } from './database.ts';
import { repositories } from './schema/accounts.ts';
import { type ClaimEnd, claims } from './schema/issues.ts';
import { isAbout, type Subject } from './subject.ts';

export type Claim = typeof claims.$inferSelect;

interface Person {
  id: number;
  login: string;
}

const isHeld = isNull(claims.endedAt);

/** The claim that holds, and those that have ended without GitHub showing it yet, oldest first. */
export function unclearedClaims(db: Db, subject: Subject): Promise<Claim[]> {
  return db
    .select()
    .from(claims)
    .where(and(isAbout(claims, subject), isNull(claims.clearedAt)))
    .orderBy(claims.id);
}

export function heldClaims(db: Db, repositoryId: number): Promise<Claim[]> {
  return db
    .select()
    .from(claims)
    .where(and(eq(claims.repositoryId, repositoryId), isHeld));
}

/**
 * Grants the claim unless the issue has a holder, or the person has `cap` others. `assigned` are the issues
 * that GitHub shows as theirs. Returns those others if they are too many.
 */
export function grantClaim(
  db: Db,
  subject: Subject,
  person: Person,
  { cap, assigned, label }: { cap: number; assigned: readonly number[]; label?: string },
): Promise<number[] | undefined> {
  return db.transaction(async (tx) => {
    // Claims on different issues run side by side, and must not each find room for one more.
    await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`${subject.repositoryId}/${person.id}`}, 0))`);
    const granted = await tx
      .select({ number: claims.number })
      .from(claims)
      .where(
        and(eq(claims.repositoryId, subject.repositoryId), eq(claims.userId, person.id), claims.isGranted, isHeld),
      );
    const others = new Set([...assigned, ...granted.map(({ number }) => number)]);
    if (others.size >= cap) return [...others].sort((a, b) => a - b);
    await tx
      .insert(claims)
      .values({ ...subject, userId: person.id, login: person.login, isGranted: true, label })
      .onConflictDoNothing();
    return undefined;
  });
}

export async function recordAssignment(db: Db, subject: Subject, { id, login }: Person): Promise<Claim | undefined> {
  const [claim] = await db
    .insert(claims)
    .values({ ...subject, userId: id, login, isGranted: false, wasAssigned: true })
    .onConflictDoNothing()
    .returning();
  return claim;
}

export async function updateClaim(db: Db, claim: Claim, changes: Partial<Claim>): Promise<Claim> {
  await db.update(claims).set(changes).where(eq(claims.id, claim.id));
  return { ...claim, ...changes };
}

export function endClaim(db: Db, claim: Claim, endReason: ClaimEnd, endedBy?: string): Promise<Claim> {
  return updateClaim(db, claim, { endedAt: new Date(), endReason, endedBy });
}

/** The issues whose claims need a look now and then, even if nothing is heard of them. */
export function issuesWithGrants(db: Db): Promise<{ repository: RepositoryRef; number: number }[]> {
  const { id, installationId, owner, name } = repositories;
  return db
    .selectDistinct({ repository: { id, installationId, owner, name }, number: claims.number })
    .from(claims)
    .innerJoin(repositories, eq(id, claims.repositoryId))
    .where(and(claims.isGranted, isNull(claims.clearedAt)));
}
