import { loadFindings, updateFindings } from '../../adapters/db/findings.ts';
import type { ReviewedRun } from '../../adapters/db/runs.ts';
import { ownComments, withMarker } from '../../adapters/github/comments.ts';
import { type InlineComment, postReview } from '../../adapters/github/reviews.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { deservesComment, inlineComment, reviewBody } from '../../render/pull-request.ts';
import type { PullContext } from './context.ts';

export function findingKey({ id }: { id: string }): string {
  return `finding:${id}`;
}

/**
 * Posts the run's one review. Each finding is posted once. Those over the cap, outside the diff or
 * refused by GitHub are told by the summary and by annotations instead.
 */
export async function postInlineComments({ db, github, subject }: PullContext, run: ReviewedRun): Promise<void> {
  // A run that gave up never read the config, so the comments are left to the next review.
  if (run.inputs === null) return;
  const unposted = (await loadFindings(db, subject)).filter((finding) => !finding.posted && deservesComment(finding));
  if (unposted.length === 0) return;

  // The choice is the same on a retry, which then finds its comments posted.
  const chosen = unposted.filter(({ anchor }) => anchor).slice(0, run.maxComments);
  let posted = await ownComments(github, 'review-comment', subject.number);
  const comments = chosen.filter((finding) => !posted.has(findingKey(finding))).map(toComment);
  if (comments.length > 0) {
    const body = (count: number): string => withMarker(`review:${run.id}`, reviewBody(count, run.headSha));
    await postReview(github, { number: subject.number, headSha: run.headSha, comments, body });
    posted = await ownComments(github, 'review-comment', subject.number);
  }

  await db.transaction(async (tx) => {
    for (const finding of unposted) {
      const comment = posted.get(findingKey(finding));
      if (comment) await updateFindings(tx, subject, [finding.id], { commentId: comment.id });
    }
    await updateFindings(
      tx,
      subject,
      unposted.map(({ id }) => id),
      { posted: true },
    );
  });
}

function toComment(finding: StoredFinding): InlineComment {
  const { line, endLine } = finding.anchor ?? finding;
  const body = withMarker(findingKey(finding), inlineComment(finding, finding.anchor?.coversFix ?? false));
  return { path: finding.file, line, endLine, body };
}
