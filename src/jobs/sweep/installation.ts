import PQueue from 'p-queue';
import * as z from 'zod';
import { sweepTimes } from '../../adapters/db/sweeps.ts';
import { repositorySchema } from '../../adapters/github/shapes.ts';
import { RetryLater } from '../../core/errors.ts';
import type { JobContext } from '../context.ts';
import type { SweepPayload } from '../specs.ts';
import { sweepRepository } from './repository.ts';

const pageSchema = z.object({
  repositories: z.array(repositorySchema.extend({ archived: z.boolean().default(false) })),
});

const REPOSITORIES_AT_ONCE = 4;

/** Sweeps each repository of an installation. The longest unswept go first, so that a rate limit starves none. */
export async function runSweepJob(job: JobContext, { installationId, newSince }: SweepPayload): Promise<void> {
  const api = job.app.installation(installationId);
  const listed = [];
  for await (const page of api.pages('/installation/repositories', {}, pageSchema)) listed.push(...page.repositories);
  const sweptAt = await sweepTimes(job.db, installationId);
  const repositories = listed
    .filter(({ archived }) => !archived)
    .sort((a, b) => (sweptAt.get(a.id) ?? 0) - (sweptAt.get(b.id) ?? 0));

  let limit: RetryLater | undefined;
  await new PQueue({ concurrency: REPOSITORIES_AT_ONCE }).addAll(
    repositories.map(({ id, name, owner }) => async () => {
      try {
        if (!limit)
          await sweepRepository(job, api, { installationId, id, owner: owner.login, name }, new Date(newSince));
      } catch (err) {
        if (err instanceof RetryLater) limit = err;
        else job.log.warn({ err, repository: `${owner.login}/${name}` }, 'could not sweep a repository');
      }
    }),
  );
  if (limit) throw limit;
}
