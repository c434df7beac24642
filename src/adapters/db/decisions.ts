import { and, desc, eq, inArray } from 'drizzle-orm';
import { groupBy } from '../../core/collections.ts';
import type { Ruling } from '../../core/report.ts';
import type { Db } from './database.ts';
import { decisions, findings } from './schema/reviews.ts';
import { isAbout, type Subject } from './subject.ts';

export async function recordDecision(db: Db, decision: typeof decisions.$inferInsert): Promise<void> {
  await db.insert(decisions).values(decision);
}

/** A ruling holds for the change that was ruled on: that head against that base. */
export async function rulingOn(
  db: Db,
  subject: Subject,
  { headSha, base }: { headSha: string; base: string },
): Promise<Ruling | undefined> {
  const [row] = await db
    .select()
    .from(decisions)
    .where(
      and(
        isAbout(decisions, subject),
        eq(decisions.headSha, headSha),
        eq(decisions.base, base),
        inArray(decisions.kind, ['override', 'abort']),
      ),
    )
    .orderBy(desc(decisions.id))
    .limit(1);
  return row && { kind: row.kind === 'abort' ? 'abort' : 'override', by: row.authorLogin, reason: row.reason };
}

export interface StandingDismissal {
  rule: string;
  file: string;
  pullNumber: number;
  description: string;
  reason: string;
  at: Date;
}

const RECENT_DISMISSALS = 2000;

/** The repository's dismissals that nobody took back, newest first. */
export async function standingDismissals(db: Db, repositoryId: number): Promise<StandingDismissal[]> {
  const { rule, file, description, number: pullNumber, id } = findings;
  const rows = await db
    .select({ id, rule, file, description, pullNumber, reason: decisions.reason, at: decisions.createdAt })
    .from(decisions)
    .innerJoin(
      findings,
      and(
        eq(findings.repositoryId, decisions.repositoryId),
        eq(pullNumber, decisions.number),
        eq(id, decisions.findingId),
      ),
    )
    .where(
      and(eq(decisions.repositoryId, repositoryId), eq(decisions.kind, 'dismiss'), eq(findings.status, 'dismissed')),
    )
    .orderBy(desc(decisions.id))
    .limit(RECENT_DISMISSALS);
  // A finding that was dismissed, reopened and dismissed again counts once.
  return [...groupBy(rows, (row) => `${row.pullNumber} ${row.id}`).values()].flatMap((group) => group.slice(0, 1));
}
