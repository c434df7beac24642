import { commandsBeside, countAnswer, markAnswered, type StoredCommand } from '../../adapters/db/commands.ts';
import { ensureComment, react } from '../../adapters/github/comments.ts';
import { unlessRefused } from '../../adapters/github/errors.ts';
import { RetryLater } from '../../core/errors.ts';
import type { JobContext, RepositoryContext } from '../context.ts';
import { withRepository } from '../repository.ts';
import type { ReplyPayload } from '../specs.ts';
import { awaitWriteBudget } from '../write-budget.ts';
import { isSlow } from './jobs.ts';

const CAP_RECHECK_MS = 5 * 60_000;

/** Answers a comment. Each slow command gets a reply of its own, and the others share one reply or one reaction. */
export async function runReplyJob(job: JobContext, { repository, commandId }: ReplyPayload): Promise<void> {
  const { db } = job;
  const inComment = await commandsBeside(db, commandId);
  const said = new Set(inComment.filter(({ answeredAt }) => answeredAt).map(({ reply }) => reply));
  const waiting = inComment.filter(({ answeredAt }) => !answeredAt);
  const own = waiting.filter((command) => command.id === commandId && isSlow(command));

  for (const group of [waiting.filter((command) => !isSlow(command)), own]) {
    const [first] = group;
    if (!first || group.some(({ appliedAt }) => !appliedAt)) continue;
    const replies = new Set(group.flatMap(({ reply }) => (reply && !said.has(reply) ? reply : [])));
    const getsReaction = first.source !== 'check-run' && group.every(({ reply }) => !reply);
    const writer = group.find(({ hasWriteAccess }) => hasWriteAccess);
    if ((replies.size > 0 || getsReaction) && (await isUnderCap(job, group, writer ?? first))) {
      const kind = writer ? 'reply' : 'public-reply';
      await awaitWriteBudget(job, repository.installationId, kind);
      await withRepository(job, repository, (context) => post(context, first, [...replies].join('\n\n')), kind);
    }
    await markAnswered(
      db,
      group.map(({ id }) => id),
    );
  }
}

/** Past the cap, the answer to a person with write access waits. Anyone else's is dropped. */
async function isUnderCap(
  { db, settings }: JobContext,
  group: StoredCommand[],
  asker: StoredCommand,
): Promise<boolean> {
  if (group.some(({ isCounted }) => isCounted)) return true;
  const { writer, other } = settings.answersPerHour;
  if (await countAnswer(db, asker, asker.hasWriteAccess ? writer : other)) return true;
  if (!asker.hasWriteAccess) return false;
  throw new RetryLater("the author's replies of this hour are used up", new Date(Date.now() + CAP_RECHECK_MS));
}

async function post({ github }: RepositoryContext, command: StoredCommand, reply: string): Promise<void> {
  const { id, source, commentId } = command;
  if (reply) await unlessRefused(ensureComment(github, command, `reply:${id}`, reply));
  else if (source !== 'check-run' && commentId) await unlessRefused(react(github, source, commentId));
}
