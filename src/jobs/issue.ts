import { checkIdleClaim } from './claims/idle.ts';
import { syncClaim } from './claims/sync.ts';
import { resumeCommands } from './commands/jobs.ts';
import type { JobContext } from './context.ts';
import { withRepository } from './repository.ts';
import type { SubjectPayload } from './specs.ts';

/** Makes an issue show its claim. Anyone can cause the notices that this posts. */
export function runIssueJob(job: JobContext, { repository, number }: SubjectPayload): Promise<void> {
  return withRepository(
    job,
    repository,
    async (inRepository) => {
      const context = { ...inRepository, subject: { repositoryId: repository.id, number } };
      await resumeCommands(context);
      const { claim } = await syncClaim(context);
      if (claim) await checkIdleClaim(context, claim);
    },
    'public-reply',
  );
}
