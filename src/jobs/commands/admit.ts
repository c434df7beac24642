import {
  countAnswer,
  markAnswered,
  recentWriteAccess,
  type StoredCommand,
  updateCommand,
} from '../../adapters/db/commands.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { hasWriteAccess } from '../../adapters/github/permissions.ts';
import type { JobContext } from '../context.ts';
import { type CommandsPayload, replyJob } from '../specs.ts';
import { attemptCommands, finishCommand, type ReadContext } from './attempt.ts';
import { commandJob, isSlow } from './jobs.ts';
import { lookUp } from './lookup.ts';

/** For this long, a person who is past the cap and had no write access is ignored without asking GitHub again. */
const ACCESS_MEMORY_MINUTES = 10;

/** Refuses the commands that cannot be carried out, so that only the others reach a pull request's queue. */
export function runAdmitCommandsJob(job: JobContext, payload: CommandsPayload): Promise<void> {
  return attemptCommands(job, payload, 'admit', (command, readContext) => admit(job, payload, command, readContext));
}

async function admit(
  job: JobContext,
  payload: CommandsPayload,
  command: StoredCommand,
  readContext: ReadContext,
): Promise<void> {
  const { db, settings, log } = job;
  let canWrite: boolean | undefined;
  const isWriter = async (): Promise<boolean> => {
    if (canWrite !== undefined) return canWrite;
    canWrite = await hasWriteAccess((await readContext()).github, { id: command.authorId, login: command.authorLogin });
    await updateCommand(db, command.id, { hasWriteAccess: canWrite });
    return canWrite;
  };

  const isHeard =
    (await countAnswer(db, command, settings.answersPerHour.other)) ||
    ((await recentWriteAccess(db, command, ACCESS_MEMORY_MINUTES)) !== false && (await isWriter()));
  if (!isHeard) {
    log.info({ command: command.id, author: command.authorLogin }, "ignoring a command past its author's cap");
    return finishCommand(job, payload, command, { effect: (tx) => markAnswered(tx, [command.id]) });
  }

  const reply = await whyRefused(command, readContext, isWriter);
  if (reply) return finishCommand(job, payload, command, { reply });

  const { ref: repository, pull } = await readContext();
  const progress = { admittedAt: new Date(), failures: 0 };
  const admitted = { ...command, ...progress };
  const jobs = [commandJob(repository, admitted, !!pull)];
  // The other commands of its comment may have been waiting to learn whether it shares their reply.
  if (isSlow(admitted)) jobs.push(replyJob({ repository, number: command.number, commandId: command.id }));
  job.assertOwned();
  await db.transaction(async (tx) => {
    await updateCommand(tx, command.id, progress);
    await enqueue(tx, jobs);
  });
}

async function whyRefused(
  stored: StoredCommand,
  readContext: ReadContext,
  isWriter: () => Promise<boolean>,
): Promise<string | undefined> {
  const found = lookUp(stored);
  if (!found.command) return found.reply;
  const { words, on, who } = found.command;
  const { pull } = await readContext();
  const name = `\`/${words}\``;
  if (on === 'issue' && pull) return `${name} works on issues, and this is a pull request.`;
  if (on === 'pull-request' && !pull) return `${name} works on pull requests, and this is an issue.`;
  if (who === 'anyone' || (who === 'author' && pull?.user?.id === stored.authorId) || (await isWriter()))
    return undefined;
  return `Only ${who === 'author' ? "the pull request's author and people" : 'people'} with write access can use ${name}.`;
}
