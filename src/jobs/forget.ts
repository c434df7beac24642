import { rm } from 'node:fs/promises';
import { deleteInstallation, deleteRepositories } from '../adapters/db/accounts.ts';
import { cachePath } from '../adapters/git/repo-cache.ts';
import type { Services } from './context.ts';
import type { ForgetPayload } from './specs.ts';

/** Deletes what we hold about an installation, or about the repositories that it gave up. */
export async function runForgetJob(
  { db, settings }: Services,
  { installationId, repositoryIds }: ForgetPayload,
): Promise<void> {
  await (repositoryIds
    ? deleteRepositories(db, installationId, repositoryIds)
    : deleteInstallation(db, installationId));
  for (const id of repositoryIds ?? [undefined]) {
    await rm(cachePath(settings.dataDir, installationId, id), { recursive: true, force: true, maxRetries: 3 });
  }
}
