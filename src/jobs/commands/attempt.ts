import { markApplied, type StoredCommand, unansweredCommands, updateCommand } from '../../adapters/db/commands.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { AccessGone, isRefusal, statusOf } from '../../adapters/github/errors.ts';
import { readPullRequest, readRepository } from '../../adapters/github/pulls.ts';
import { messageOf, RetryLater, rootCause } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { shorten } from '../../core/words.ts';
import { code, prose } from '../../render/escape.ts';
import type { JobContext, RepositoryContext } from '../context.ts';
import { pullContext } from '../pull-request/context.ts';
import { withRepository } from '../repository.ts';
import { type CommandsPayload, replyJob } from '../specs.ts';
import type { CommandContext, Outcome } from './command.ts';
import { commandJob, nextStep, type Step } from './jobs.ts';
import { lookUp } from './lookup.ts';

const RETRY_DELAYS_MS = [3000, 7000, 20_000];
const ATTEMPTS = RETRY_DELAYS_MS.length + 1;
/** A longer line of commands goes back into the queue, so that others get their turn. */
const COMMANDS_PER_JOB = 20;

/** Reads the repository and the pull request when it is first called, so a command that needs neither costs nothing. */
export type ReadContext = () => Promise<CommandContext>;

/** Does `work` for each of the job's commands, in the order written. One that fails moves to a job of its own. */
export async function attemptCommands(
  job: JobContext,
  payload: CommandsPayload,
  step: Step,
  work: (command: StoredCommand, readContext: ReadContext) => Promise<void>,
): Promise<void> {
  const { repository, number, commandId, isPull } = payload;
  const waiting = (await unansweredCommands(job.db, { repositoryId: repository.id, number })).filter(
    (command) => nextStep(command) === step && (commandId ? command.id === commandId : command.failures === 0),
  );
  let context: CommandContext | undefined;
  const readContext = async (): Promise<CommandContext> => {
    context ??= await withRepository(job, repository, (found) => readSubject(found, payload), 'public-reply');
    return context;
  };

  for (const command of waiting.slice(0, COMMANDS_PER_JOB)) {
    if (command.failures >= ATTEMPTS) {
      await finishCommand(job, payload, command, gaveUp(command, 'its worker stopped in the middle of it'));
      continue;
    }
    // In a job of its own, an attempt is counted beforehand, so that a command that crashes its worker ends too.
    if (commandId) await updateCommand(job.db, command.id, { failures: command.failures + 1 });
    try {
      await work(command, readContext);
    } catch (error) {
      job.assertOwned();
      if (commandId) await updateCommand(job.db, command.id, { failures: command.failures });
      await context?.cache.discardIfDamaged(error);
      await recordFailure(job, payload, command, error);
    }
  }
  const next = waiting[COMMANDS_PER_JOB];
  if (next) await enqueue(job.db, [commandJob(repository, next, isPull)]);
}

async function readSubject(context: RepositoryContext, { number, isPull }: CommandsPayload): Promise<CommandContext> {
  const asIssue = { ...context, subject: { repositoryId: context.ref.id, number } };
  if (isPull === false) return asIssue;
  try {
    return pullContext(context, await readPullRequest(context.github, number));
  } catch (error) {
    if (!isPull && statusOf(error) === 404) return asIssue;
    throw error;
  }
}

/** Stores the outcome with its effect, exactly once, and queues the answer. */
export async function finishCommand(
  { db, assertOwned }: JobContext,
  { repository, number }: CommandsPayload,
  { id }: StoredCommand,
  { reply, topic, effect }: Outcome,
): Promise<void> {
  assertOwned();
  await db.transaction(async (tx) => {
    if (!(await markApplied(tx, id, { reply, topic }))) return;
    await effect?.(tx);
    await enqueue(tx, [replyJob({ repository, number, commandId: id })]);
  });
}

/** Throws if the failure is not the command's own. The whole job then waits, and the command keeps its attempts. */
async function recordFailure(
  job: JobContext,
  payload: CommandsPayload,
  command: StoredCommand,
  error: unknown,
): Promise<void> {
  if (error instanceof RetryLater || error instanceof AccessGone) throw error;
  const cause = shorten(redact(messageOf(rootCause(error))), 300);
  if (isRefusal(error)) {
    const reply = prose(`GitHub refused a request that this command needs: ${cause}`);
    return finishCommand(job, payload, command, { reply });
  }
  // If even this fails, all of GitHub is down.
  await readRepository(job.app.repository(payload.repository));

  const failures = command.failures + 1;
  const delayMs = RETRY_DELAYS_MS[command.failures];
  job.log.warn({ err: error, command: command.id, failures }, 'a command failed');
  if (delayMs === undefined) return finishCommand(job, payload, command, gaveUp(command, cause));
  job.assertOwned();
  const retry = commandJob(payload.repository, { ...command, failures }, payload.isPull);
  await job.db.transaction(async (tx) => {
    await updateCommand(tx, command.id, { failures });
    await enqueue(tx, [{ ...retry, runAt: new Date(Date.now() + delayMs) }]);
  });
}

function gaveUp(command: StoredCommand, cause: string): Outcome {
  const name = code(`/${lookUp(command).command?.words ?? command.name}`);
  const notice = `${name} failed ${ATTEMPTS} times, and Proofmark gave up on it. Write it again to retry.`;
  return { reply: `${notice}\n\n${prose(`The last error was: ${cause}`)}` };
}
