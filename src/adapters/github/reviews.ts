import * as z from 'zod';
import type { LineRange } from '../../core/change.ts';
import { isWithin, patchRanges } from './anchors.ts';
import type { Repository } from './app.ts';
import { statusOf, unlessRefused } from './errors.ts';

export interface InlineComment extends LineRange {
  path: string;
  body: string;
}

interface Review {
  number: number;
  headSha: string;
  comments: readonly InlineComment[];
  body(commentCount: number): string;
}

const fileSchema = z.object({ filename: z.string(), patch: z.string().nullish() });

/**
 * Posts as many of the comments as GitHub takes, in one review. One bad anchor fails a whole review,
 * and the error does not say which, so after a refusal the comments are checked against GitHub's own patches.
 * See https://github.com/The-PR-Agent/pr-agent/issues/592
 */
export async function postReview(repository: Repository, review: Review): Promise<void> {
  const retryWithValidAnchors = async (error: unknown): Promise<void> => {
    if (statusOf(error) !== 422) throw error;
    const params = { pull_number: review.number };
    const files = await repository.api.list('/repos/{owner}/{repo}/pulls/{pull_number}/files', params, fileSchema);
    const ranges = new Map(files.map(({ filename, patch }) => [filename, patchRanges(patch ?? '')]));
    const comments = review.comments.filter((comment) => isWithin(ranges.get(comment.path) ?? [], comment));
    if (comments.length > 0 && comments.length < review.comments.length)
      await submit(repository, { ...review, comments });
  };
  await unlessRefused(submit(repository, review).catch(retryWithValidAnchors));
}

async function submit({ api }: Repository, { number, headSha, comments, body }: Review): Promise<void> {
  const params = {
    pull_number: number,
    commit_id: headSha,
    event: 'COMMENT',
    body: body(comments.length),
    comments: comments.map(({ path, line, endLine, body }) => ({
      path,
      body,
      line: endLine,
      side: 'RIGHT',
      ...(line < endLine ? { start_line: line, start_side: 'RIGHT' } : {}),
    })),
  };
  await api.write('POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews', params, z.unknown());
}
