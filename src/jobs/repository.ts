import { ensureRepository, pauseContent, type RepositoryRef } from '../adapters/db/accounts.ts';
import { cachePath, RepoCache } from '../adapters/git/repo-cache.ts';
import { ContentLimited, CREATES_CONTENT } from '../adapters/github/errors.ts';
import { readRepository } from '../adapters/github/pulls.ts';
import { RetryLater } from '../core/errors.ts';
import type { JobContext, RepositoryContext } from './context.ts';
import { repositoryModel } from './models.ts';
import { spendWriteBudget, type WriteKind } from './write-budget.ts';

/** Runs `work` on a repository as it is now: it may have been renamed, or taken from us, since the event. */
export async function withRepository<T>(
  job: JobContext,
  queued: RepositoryRef,
  work: (context: RepositoryContext) => Promise<T>,
  writeKind: WriteKind = 'review',
): Promise<T> {
  const details = await readRepository(job.app.repository(queued));
  const ref = { ...queued, owner: details.owner.login, name: details.name };
  await ensureRepository(job.db, ref);

  const github = job.app.repository(ref, async (route) => {
    if (CREATES_CONTENT.test(route)) await spendWriteBudget(job, ref.installationId, writeKind);
    job.assertOwned();
  });
  const remote = { url: `${github.url}.git`, token: () => github.token() };
  const cache = new RepoCache(cachePath(job.settings.dataDir, ref.installationId, ref.id), remote);
  try {
    return await work({ ...job, ref, github, details, cache, model: repositoryModel(job, ref.id) });
  } catch (error) {
    await cache.discardIfDamaged(error);
    if (!(error instanceof ContentLimited)) throw error;
    // Unlike other rate limits, this one does not pause the installation, so that check runs still complete.
    await pauseContent(job.db, ref.installationId, error.at);
    throw new RetryLater("GitHub's limit on creating content was reached", error.at);
  }
}
