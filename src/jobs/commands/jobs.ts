// A command is admitted, applied and answered, each step in a job apart from the review's.
import type { RepositoryRef } from '../../adapters/db/accounts.ts';
import { type StoredCommand, unansweredCommands } from '../../adapters/db/commands.ts';
import { enqueueIfIdle, type JobSpec } from '../../adapters/db/queue.ts';
import { admitCommandsJob, applyCommandsJob, replyJob, slowCommandJob } from '../specs.ts';
import type { CommandContext } from './command.ts';
import { lookUp } from './lookup.ts';

export type Step = 'admit' | 'apply' | 'apply-slow' | 'reply';

export function isSlow(command: StoredCommand): boolean {
  return !!command.admittedAt && !!lookUp(command).command?.isSlow;
}

export function nextStep(command: StoredCommand): Step {
  if (command.appliedAt) return 'reply';
  if (!command.admittedAt) return 'admit';
  return isSlow(command) ? 'apply-slow' : 'apply';
}

/** The job that takes an unanswered command on from where it stands. Queueing it twice does no harm. */
export function commandJob(repository: RepositoryRef, command: StoredCommand, isPull?: boolean): JobSpec {
  const { id, number, failures } = command;
  const payload = { repository, number, isPull, commandId: failures > 0 ? id : undefined };
  switch (nextStep(command)) {
    case 'admit':
      return admitCommandsJob(payload);
    case 'apply':
      return applyCommandsJob(payload);
    case 'apply-slow':
      return slowCommandJob(payload, command);
    case 'reply':
      return replyJob({ repository, number, commandId: id });
  }
}

/** Queues the commands that have no job, such as those that an earlier version left to the review's job. */
export async function resumeCommands({ db, ref, subject, pull }: CommandContext): Promise<void> {
  const waiting = await unansweredCommands(db, subject);
  await enqueueIfIdle(
    db,
    waiting.map((command) => commandJob(ref, command, !!pull)),
  );
}
