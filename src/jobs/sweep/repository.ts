import * as z from 'zod';
import { ensureRepository, type RepositoryRef } from '../../adapters/db/accounts.ts';
import { type NewCommand, recordCommands } from '../../adapters/db/commands.ts';
import { COMMAND_DAYS } from '../../adapters/db/prune.ts';
import { enqueue, enqueueIfIdle, type JobSpec } from '../../adapters/db/queue.ts';
import type { CommentCursor, OpenPull, SweepState } from '../../adapters/db/schema/sweeps.ts';
import { latestHeads, loadSweep, saveSweep, unfinishedWork } from '../../adapters/db/sweeps.ts';
import type { GitHubClient } from '../../adapters/github/client.ts';
import type { CommentKind } from '../../adapters/github/comments.ts';
import { commentSchema, shaSchema } from '../../adapters/github/shapes.ts';
import { commandsInComment } from '../commands/from-comment.ts';
import type { JobContext } from '../context.ts';
import { issueJob, mergeGroupJob, pullRequestJob } from '../specs.ts';

const pullSchema = z.object({
  number: z.int(),
  draft: z.boolean().default(false),
  updated_at: z.coerce.date(),
  head: z.object({ sha: shaSchema }),
  base: z.object({ ref: z.string() }),
});

const listedCommentSchema = commentSchema.extend({
  html_url: z.string().default(''),
  issue_url: z.string().optional(),
  pull_request_url: z.string().optional(),
});

const DAY_MS = 24 * 60 * 60_000;

/** Costs three conditional requests, which use none of the rate limit while nothing has changed. */
export async function sweepRepository(
  { db, log }: JobContext,
  api: GitHubClient,
  repository: RepositoryRef,
  newSince: Date,
): Promise<void> {
  await ensureRepository(db, repository);
  const { state: known, firstSeenAt } = await loadSweep(db, repository.id);
  // GitHub's times have whole seconds.
  const start = new Date(Math.floor(Math.min(firstSeenAt.getTime(), newSince.getTime()) / 1000) * 1000);
  const cursor = { since: start.toISOString() };
  const before: SweepState = known ?? { pulls: [], comments: { 'issue-comment': cursor, 'review-comment': cursor } };

  const { pulls, pullsEtag } = await readPulls(api, repository, before, known ? undefined : start);
  const conversation = await readCommands(api, repository, 'issue-comment', before.comments['issue-comment']);
  const threads = await readCommands(api, repository, 'review-comment', before.comments['review-comment']);

  const heads = await latestHeads(
    db,
    repository.id,
    pulls.map(({ number }) => number),
  );
  const unreviewed = pulls.filter((pull) => {
    const isReviewed = heads.get(pull.number)?.headSha === pull.headSha && heads.get(pull.number)?.base === pull.base;
    // Whether a draft is reviewed is up to the config, so its job is asked once for each head.
    return !isReviewed && !pull.isBacklog && !(pull.isDraft && before.pulls.includes(pull));
  });
  const pullJob = (number: number): JobSpec => pullRequestJob({ repository, number });
  const open = new Set(pulls.map(({ number }) => number));
  const closed = before.pulls.filter(({ number }) => !open.has(number));

  await db.transaction(async (tx) => {
    // Only this sweep sees that they have gone, so their jobs are stored with the new list.
    await enqueue(
      tx,
      closed.map(({ number }) => pullJob(number)),
    );
    for (const { commands, job } of [...conversation.found, ...threads.found]) {
      if ((await recordCommands(tx, commands)) > 0) await enqueue(tx, [job]);
    }
    await saveSweep(tx, repository.id, {
      pulls,
      pullsEtag,
      comments: { 'issue-comment': conversation.cursor, 'review-comment': threads.cursor },
    });
  });

  const unfinished = await unfinishedWork(db, repository.id);
  const queued = await enqueueIfIdle(db, [
    ...unreviewed.map(({ number }) => pullJob(number)),
    ...unfinished.commandNumbers.filter((number) => open.has(number)).map(pullJob),
    ...unfinished.runs.map(({ number, headSha, base, groupRef }) =>
      number === null
        ? mergeGroupJob({ repository, headSha, headRef: groupRef ?? headSha, baseSha: base })
        : pullJob(number),
    ),
  ]);
  if (queued > 0) log.info({ repository: `${repository.owner}/${repository.name}`, queued }, 'the sweep found work');
}

/** The open pull requests. One that has not changed is returned as the very object that was known. */
async function readPulls(
  api: GitHubClient,
  { owner, name }: RepositoryRef,
  before: SweepState,
  backlogBefore?: Date,
): Promise<Omit<SweepState, 'comments'>> {
  // Newest change first, so that any change shows in the first page's tag.
  const params = { owner, repo: name, state: 'open', sort: 'updated', direction: 'desc' };
  const changed = await api.listIfChanged('/repos/{owner}/{repo}/pulls', params, pullSchema, before.pullsEtag);
  if (!changed) return before;
  const known = new Map(before.pulls.map((pull) => [pull.number, pull]));
  const pulls = changed.items.map(({ number, head, base, draft, updated_at }): OpenPull => {
    const old = known.get(number);
    if (old?.headSha === head.sha && old.base === base.ref && old.isDraft === draft) return old;
    return {
      number,
      headSha: head.sha,
      base: base.ref,
      isDraft: draft,
      isBacklog: !!backlogBefore && updated_at < backlogBefore,
    };
  });
  return { pulls, pullsEtag: changed.etag };
}

async function readCommands(
  api: GitHubClient,
  repository: RepositoryRef,
  kind: CommentKind,
  cursor: CommentCursor,
): Promise<{ found: { commands: NewCommand[]; job: JobSpec }[]; cursor: CommentCursor }> {
  const path = `/repos/{owner}/{repo}/${kind === 'issue-comment' ? 'issues' : 'pulls'}/comments`;
  const params = {
    owner: repository.owner,
    repo: repository.name,
    sort: 'updated',
    direction: 'desc',
    since: cursor.since,
  };
  const changed = await api.listIfChanged(path, params, listedCommentSchema, cursor.etag);
  if (!changed) return { found: [], cursor };

  // A command that is older than its record might be would run a second time.
  const oldest = Date.now() - (COMMAND_DAYS - 1) * DAY_MS;
  const found = changed.items.flatMap((comment) => {
    const writtenAt = comment.created_at?.getTime() ?? 0;
    // What an edited comment first said cannot be known.
    if (writtenAt < oldest || comment.updated_at?.getTime() !== writtenAt) return [];
    const number = Number((comment.pull_request_url ?? comment.issue_url)?.split('/').at(-1));
    const commands = number > 0 ? commandsInComment(repository, number, kind, comment) : [];
    const isPull = kind === 'review-comment' || /\/pull\/\d+(?:#|$)/.test(comment.html_url);
    return commands.length > 0 ? { commands, job: (isPull ? pullRequestJob : issueJob)({ repository, number }) } : [];
  });
  // A second back, in case GitHub takes "since" to mean "after".
  const newest = changed.items.reduce(
    (latest, { updated_at }) => Math.max(latest, (updated_at?.getTime() ?? 0) - 1000),
    Date.parse(cursor.since),
  );
  const since = new Date(newest).toISOString();
  return { found, cursor: { since, etag: since === cursor.since ? changed.etag : undefined } };
}
