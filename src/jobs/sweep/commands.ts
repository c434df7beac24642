import * as z from 'zod';
import type { RepositoryRef } from '../../adapters/db/accounts.ts';
import type { NewCommand } from '../../adapters/db/commands.ts';
import { COMMAND_DAYS } from '../../adapters/db/prune.ts';
import type { JobSpec } from '../../adapters/db/queue.ts';
import type { CommentCursor } from '../../adapters/db/schema/sweeps.ts';
import type { GitHubClient } from '../../adapters/github/client.ts';
import { neverEdited } from '../../adapters/github/comment-edits.ts';
import type { CommentKind } from '../../adapters/github/comments.ts';
import { unlessSwitchedOff } from '../../adapters/github/errors.ts';
import { commentSchema } from '../../adapters/github/shapes.ts';
import { commandsInComment } from '../commands/from-comment.ts';
import { admitCommandsJob } from '../specs.ts';

const listedCommentSchema = commentSchema.extend({
  node_id: z.string().default(''),
  html_url: z.string().default(''),
  issue_url: z.string().optional(),
  pull_request_url: z.string().optional(),
});
type ListedComment = z.infer<typeof listedCommentSchema>;

const DAY_MS = 24 * 60 * 60_000;

/** The commands in the comments that are newer than the cursor, and where to read from next time. */
export async function readCommands(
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
  const changed = await unlessSwitchedOff(api.listIfChanged(path, params, listedCommentSchema, cursor.etag));
  if (!changed) return { found: [], cursor };

  // A command that is older than its record might be would run a second time.
  const oldest = Date.now() - (COMMAND_DAYS - 1) * DAY_MS;
  const candidates = changed.items.flatMap((comment) => {
    if ((comment.created_at?.getTime() ?? 0) < oldest) return [];
    const number = Number((comment.pull_request_url ?? comment.issue_url)?.split('/').at(-1));
    const commands = number > 0 ? commandsInComment(repository, number, kind, comment) : [];
    const isPull = kind === 'review-comment' || /\/pull\/\d+(?:#|$)/.test(comment.html_url);
    return commands.length > 0 ? { comment, commands, job: admitCommandsJob({ repository, number, isPull }) } : [];
  });
  // An edited comment is ignored, because what its author first wrote cannot be known.
  const doubtful = candidates.filter(({ comment }) => mayBeEdited(comment) && comment.node_id);
  const unedited = await neverEdited(
    api,
    doubtful.map(({ comment }) => comment.node_id),
  );
  const found = candidates.filter(({ comment }) => !mayBeEdited(comment) || unedited.has(comment.node_id));

  // A second back, in case GitHub takes "since" to mean "after".
  const newest = changed.items.reduce(
    (latest, { updated_at }) => Math.max(latest, (updated_at?.getTime() ?? 0) - 1000),
    Date.parse(cursor.since),
  );
  const since = new Date(newest).toISOString();
  return { found, cursor: { since, etag: since === cursor.since ? changed.etag : undefined } };
}

function mayBeEdited({ created_at, updated_at }: ListedComment): boolean {
  return updated_at?.getTime() !== created_at?.getTime();
}
