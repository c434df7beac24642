import { and, inArray, type SQL, sql } from 'drizzle-orm';
import { chunks } from '../../core/collections.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { worstFirst } from '../../core/finding.ts';
import type { Db } from './database.ts';
import { findings } from './schema/reviews.ts';
import { isAbout, type Subject } from './subject.ts';

/** What a review may change. The rest is about posting, and stays. */
const REVIEWED_FIELDS = [
  'check',
  'rule',
  'file',
  'line',
  'endLine',
  'severity',
  'confidence',
  'title',
  'merged',
  'loweredFrom',
  'description',
  'suggestion',
  'fix',
  'status',
  'reason',
  'fingerprint',
  'neighbours',
  'lineHash',
  'base',
  'unread',
  'present',
  'anchor',
] as const;

// Postgres takes 65,535 parameters in a statement.
const ROWS_PER_INSERT = 1000;

export async function loadFindings(db: Db, subject: Subject): Promise<StoredFinding[]> {
  const rows = await db.select().from(findings).where(isAbout(findings, subject));
  return rows
    .map(({ repositoryId: _repositoryId, number: _number, createdAt: _createdAt, ...row }) => ({
      ...row,
      title: row.title ?? undefined,
      merged: row.merged ?? undefined,
      loweredFrom: row.loweredFrom ?? undefined,
      fix: row.fix ?? undefined,
      reason: row.reason ?? undefined,
      lineHash: row.lineHash ?? undefined,
      base: row.base ?? undefined,
      anchor: row.anchor ?? undefined,
      commentId: row.commentId ?? undefined,
    }))
    .sort(worstFirst);
}

export async function saveFindings(
  db: Db,
  { repositoryId, number }: Subject,
  all: readonly StoredFinding[],
): Promise<void> {
  const incoming = (field: (typeof REVIEWED_FIELDS)[number]): SQL =>
    sql`excluded.${sql.identifier(findings[field].name)}`;
  const set = Object.fromEntries(REVIEWED_FIELDS.map((field) => [field, incoming(field)]));
  for (const batch of chunks(all, ROWS_PER_INSERT)) {
    await db
      .insert(findings)
      .values(batch.map((finding) => ({ ...finding, repositoryId, number })))
      .onConflictDoUpdate({ target: [findings.repositoryId, findings.number, findings.id], set });
  }
}

export async function updateFindings(
  db: Db,
  subject: Subject,
  ids: readonly string[],
  set: Partial<
    Pick<
      typeof findings.$inferInsert,
      'posted' | 'commentId' | 'thread' | 'status' | 'reason' | 'severity' | 'loweredFrom'
    >
  >,
): Promise<void> {
  for (const batch of chunks(ids, 10 * ROWS_PER_INSERT)) {
    await db
      .update(findings)
      .set(set)
      .where(and(isAbout(findings, subject), inArray(findings.id, batch)));
  }
}
