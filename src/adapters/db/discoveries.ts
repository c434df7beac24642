import { chunks } from '../../core/collections.ts';
import type { Db } from './database.ts';
import { discoveredFindings, discoveries } from './schema/discoveries.ts';

const ROWS_PER_INSERT = 500;

export async function saveDiscovery(
  db: Db,
  discovery: typeof discoveries.$inferInsert,
  findings: readonly Omit<typeof discoveredFindings.$inferInsert, 'discoveryId'>[],
): Promise<void> {
  await db.insert(discoveries).values(discovery).onConflictDoNothing();
  for (const batch of chunks(findings, ROWS_PER_INSERT)) {
    const rows = batch.map((finding) => ({ ...finding, discoveryId: discovery.id }));
    await db.insert(discoveredFindings).values(rows).onConflictDoNothing();
  }
}
