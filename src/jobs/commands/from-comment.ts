import type { RepositoryRef } from '../../adapters/db/accounts.ts';
import type { NewCommand } from '../../adapters/db/commands.ts';
import type { CommentKind } from '../../adapters/github/comments.ts';
import { type Comment, isBot } from '../../adapters/github/shapes.ts';
import { redact } from '../../core/redact.ts';
import { shorten } from '../../core/words.ts';
import { parseCommands } from './parse.ts';
import { COMMAND_NAMES } from './registry.ts';

const MAX_ARGS_LENGTH = 2000;

/** The commands of a newly written comment, ready to store. Their ids come from the comment's, so a replay adds none. */
export function commandsInComment(
  repository: RepositoryRef,
  number: number,
  source: CommentKind,
  comment: Comment,
): NewCommand[] {
  const { user } = comment;
  if (!user || isBot(user)) return [];
  return parseCommands(comment.body, COMMAND_NAMES).map(({ name, args }, index) => ({
    id: `${source}:${comment.id}:${index}`,
    installationId: repository.installationId,
    repositoryId: repository.id,
    number,
    source,
    commentId: comment.id,
    threadId: source === 'review-comment' ? (comment.in_reply_to_id ?? comment.id) : undefined,
    authorId: user.id,
    authorLogin: user.login,
    name,
    args: shorten(redact(args), MAX_ARGS_LENGTH),
    writtenAt: comment.created_at ?? new Date(),
  }));
}
