import PQueue from 'p-queue';
import * as z from 'zod';
import { ensureRepository } from '../../adapters/db/accounts.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { sweepTimes } from '../../adapters/db/sweeps.ts';
import type { GitHubClient } from '../../adapters/github/client.ts';
import { readRateLimit } from '../../adapters/github/rate-limit.ts';
import { repositorySchema } from '../../adapters/github/shapes.ts';
import { RetryLater } from '../../core/errors.ts';
import type { JobContext } from '../context.ts';
import { type SweepPayload, type SweptRepository, sweepJob } from '../specs.ts';
import { BATCH_SIZE, leavesReserve, nextBatchAt } from './pace.ts';
import { sweepRepository } from './repository.ts';

const pageSchema = z.object({
  repositories: z.array(
    repositorySchema.extend({ archived: z.boolean().default(false), has_pull_requests: z.boolean().default(true) }),
  ),
});

const REPOSITORIES_AT_ONCE = 4;
const MIN_WAIT_MS = 5000;

/** Sweeps one batch of an installation's repositories, and queues the rest of the round for later. */
export async function runSweepJob(job: JobContext, payload: SweepPayload): Promise<void> {
  const { installationId, newSince } = payload;
  const api = job.app.installation(installationId);
  try {
    const limit = await readRateLimit(api);
    if (limit && !leavesReserve(limit))
      throw new RetryLater('the sweep leaves the rest of the rate limit to reviews', limit.resetAt);

    const { repositories, endsAt } = payload.round ?? {
      endsAt: new Date(Date.now() + job.settings.sweepMs).toISOString(),
      repositories: await listRepositories(job, api, installationId),
    };
    await sweepBatch(job, api, payload, repositories.slice(0, BATCH_SIZE));

    const rest = repositories.slice(BATCH_SIZE);
    if (rest.length === 0) return;
    const next = sweepJob({ installationId, newSince, round: { repositories: rest, endsAt } });
    await enqueue(job.db, [{ ...next, runAt: nextBatchAt(rest.length, new Date(endsAt)) }]);
  } catch (error) {
    if (!(error instanceof RetryLater)) throw error;
    // A rate limit that left this job would pause the installation's reviews too. A new round waits instead,
    // and while it does the timer adds no other. It waits a moment even if our clock is ahead of GitHub's.
    const runAt = new Date(Math.max(error.at.getTime(), Date.now() + MIN_WAIT_MS));
    await enqueue(job.db, [{ ...sweepJob({ installationId, newSince }), runAt }]);
    job.log.info({ until: runAt }, error.message);
  }
}

/** The longest unswept come first, so that a round that is cut short starves none. */
async function listRepositories(
  { db }: JobContext,
  api: GitHubClient,
  installationId: number,
): Promise<SweptRepository[]> {
  const listed: SweptRepository[] = [];
  for await (const page of api.pages('/installation/repositories', {}, pageSchema)) {
    for (const { id, name, owner, archived, has_pull_requests: hasPulls } of page.repositories) {
      if (!archived) listed.push({ id, owner: owner.login, name, hasPulls });
    }
  }
  const sweptAt = await sweepTimes(db, installationId);
  // A repository's backlog ends when it is first stored, however long its first sweep has to wait.
  for (const repository of listed) {
    if (!sweptAt.has(repository.id)) await ensureRepository(db, { ...repository, installationId });
  }
  return listed.sort((a, b) => (sweptAt.get(a.id) ?? 0) - (sweptAt.get(b.id) ?? 0));
}

async function sweepBatch(
  job: JobContext,
  api: GitHubClient,
  { installationId, newSince }: SweepPayload,
  batch: readonly SweptRepository[],
): Promise<void> {
  let limit: RetryLater | undefined;
  await new PQueue({ concurrency: REPOSITORIES_AT_ONCE }).addAll(
    batch.map(({ hasPulls, ...repository }) => async () => {
      if (limit) return;
      try {
        await sweepRepository(job, api, { installationId, ...repository }, { newSince: new Date(newSince), hasPulls });
      } catch (err) {
        if (err instanceof RetryLater) limit = err;
        else
          job.log.warn({ err, repository: `${repository.owner}/${repository.name}` }, 'could not sweep a repository');
      }
    }),
  );
  if (limit) throw limit;
}
