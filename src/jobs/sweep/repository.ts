import * as z from 'zod';
import { ensureRepository, type RepositoryRef } from '../../adapters/db/accounts.ts';
import { recordCommands } from '../../adapters/db/commands.ts';
import { miscountedPulls } from '../../adapters/db/heads.ts';
import { enqueue, enqueueIfIdle, type JobSpec } from '../../adapters/db/queue.ts';
import type { OpenPull, SweepState } from '../../adapters/db/schema/sweeps.ts';
import { latestHeads, loadSweep, saveSweep, unfinishedWork } from '../../adapters/db/sweeps.ts';
import type { GitHubClient } from '../../adapters/github/client.ts';
import { unlessSwitchedOff } from '../../adapters/github/errors.ts';
import { shaSchema } from '../../adapters/github/shapes.ts';
import { commandJob } from '../commands/jobs.ts';
import type { JobContext } from '../context.ts';
import { mergeGroupJob, pullRequestJob } from '../specs.ts';
import { readCommands } from './commands.ts';

const pullSchema = z.object({
  number: z.int(),
  draft: z.boolean().default(false),
  updated_at: z.coerce.date(),
  head: z.object({ sha: shaSchema }),
  base: z.object({ ref: z.string() }),
});

/** Costs three conditional requests, and more only for further pages and for commands that may have been edited. */
export async function sweepRepository(
  { db, log }: JobContext,
  api: GitHubClient,
  repository: RepositoryRef,
  { newSince, hasPulls }: { newSince: Date; hasPulls: boolean },
): Promise<void> {
  await ensureRepository(db, repository);
  const { state: known, firstSeenAt } = await loadSweep(db, repository.id);
  // GitHub's times have whole seconds.
  const start = new Date(Math.floor(Math.min(firstSeenAt.getTime(), newSince.getTime()) / 1000) * 1000);
  const cursor = { since: start.toISOString() };
  const before: SweepState = known ?? { pulls: [], comments: { 'issue-comment': cursor, 'review-comment': cursor } };

  const isFirstList = before.pulls.length === 0 && !before.pullsEtag;
  // With pull requests switched off, what is known of them stays as it is until they are back.
  const listed = hasPulls
    ? await unlessSwitchedOff(readPulls(api, repository, before, isFirstList ? start : undefined))
    : undefined;
  const { pulls, pullsEtag } = listed ?? before;
  const conversation = await readCommands(api, repository, 'issue-comment', before.comments['issue-comment']);
  const threads = listed
    ? await readCommands(api, repository, 'review-comment', before.comments['review-comment'])
    : { found: [], cursor: before.comments['review-comment'] };

  const heads = await latestHeads(
    db,
    repository.id,
    pulls.map(({ number }) => number),
  );
  const unreviewed = (listed?.pulls ?? []).filter((pull) => {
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
    ...(await miscountedPulls(db, repository.id, listed?.pulls ?? [])).map(pullJob),
    ...unfinished.commands.map((command) => commandJob(repository, command, open.has(command.number) || undefined)),
    ...unfinished.runs
      .filter(({ number }) => listed || number === null)
      .map(({ number, headSha, base, groupRef }) =>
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
