import { setTimeout as sleep } from 'node:timers/promises';
import { bookWrite, ensureRepository, type RepositoryRef } from '../adapters/db/accounts.ts';
import { cachePath, RepoCache } from '../adapters/git/repo-cache.ts';
import { readRepository } from '../adapters/github/pulls.ts';
import { RetryLater } from '../core/errors.ts';
import type { JobContext, RepositoryContext } from './context.ts';
import { repositoryModel } from './models.ts';

const CREATES_CONTENT = /^POST .*\/(?:comments|replies|reviews|reactions|issues)$/;
const LONGEST_WAIT_MS = 2000;

/** Runs `work` on a repository as it is now: it may have been renamed, or taken from us, since the event. */
export async function withRepository<T>(
  job: JobContext,
  queued: RepositoryRef,
  work: (context: RepositoryContext) => Promise<T>,
): Promise<T> {
  const details = await readRepository(job.app.repository(queued));
  const ref = { ...queued, owner: details.owner.login, name: details.name };
  await ensureRepository(job.db, ref);

  const github = job.app.repository(ref, async (route) => {
    if (CREATES_CONTENT.test(route)) await waitForWriteBudget(job, ref.installationId);
    job.assertOwned();
  });
  const remote = { url: `${github.url}.git`, token: () => github.token() };
  const cache = new RepoCache(cachePath(job.settings.dataDir, ref.installationId, ref.id), remote);
  try {
    return await work({ ...job, ref, github, details, cache, model: repositoryModel(job, ref.id) });
  } catch (error) {
    await cache.discardIfDamaged(error);
    throw error;
  }
}

/** A long wait would hold a worker that other installations could use, so the job is put off instead. */
async function waitForWriteBudget({ db, settings }: JobContext, installationId: number): Promise<void> {
  for (;;) {
    const freeAt = await bookWrite(db, installationId, 'content', settings.contentLimits);
    if (!freeAt) return;
    const waitMs = freeAt.getTime() - Date.now();
    if (waitMs > LONGEST_WAIT_MS) throw new RetryLater('the write budget is spent', freeAt);
    await sleep(Math.max(waitMs, 20));
  }
}
