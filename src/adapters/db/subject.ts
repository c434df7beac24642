import { and, eq, type SQL } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';

/** A pull request or an issue. */
export interface Subject {
  repositoryId: number;
  number: number;
}

export function isAbout(table: Record<keyof Subject, PgColumn>, subject: Subject): SQL | undefined {
  return and(eq(table.repositoryId, subject.repositoryId), eq(table.number, subject.number));
}
