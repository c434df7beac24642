import { answerCommands } from './commands/answer.ts';
import { type JobContext, withRepository } from './context.ts';
import type { SubjectPayload } from './specs.ts';

/** Brings one issue up to date. */
export function runIssueJob(job: JobContext, { repository, number }: SubjectPayload): Promise<void> {
  return withRepository(job, repository, (context) =>
    answerCommands({ ...context, subject: { repositoryId: repository.id, number } }),
  );
}
