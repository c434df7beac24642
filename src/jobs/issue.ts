import { checkIdleClaim } from './claims/idle.ts';
import { syncClaim } from './claims/sync.ts';
import { answerCommands } from './commands/answer.ts';
import type { JobContext } from './context.ts';
import { withRepository } from './repository.ts';
import type { SubjectPayload } from './specs.ts';

/** Brings one issue up to date: its commands, and then its claim. */
export function runIssueJob(job: JobContext, { repository, number }: SubjectPayload): Promise<void> {
  return withRepository(job, repository, async (inRepository) => {
    const context = { ...inRepository, subject: { repositoryId: repository.id, number } };
    await answerCommands(context);
    const { claim } = await syncClaim(context);
    if (claim) await checkIdleClaim(context, claim);
  });
}
