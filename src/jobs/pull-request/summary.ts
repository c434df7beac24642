import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { createComment, editComment, ownComments, withMarker } from '../../adapters/github/comments.ts';
import { statusOf, unlessRefused } from '../../adapters/github/errors.ts';
import { sectionsOf } from '../../checks/registry.ts';
import { digest } from '../../core/hash.ts';
import type { Report } from '../../core/report.ts';
import { deservesSummary, summaryBody } from '../../render/pull-request.ts';
import type { PullContext } from './context.ts';

const SUMMARY_KEY = 'summary';

/** Creates the one summary comment when there is first something to say, and edits it from then on. */
export async function publishSummary({ db, github, subject }: PullContext, report: Report): Promise<void> {
  const state = await pullRequestState(db, subject);
  const body = withMarker(SUMMARY_KEY, summaryBody(report, github.url, sectionsOf(report)));
  const summaryDigest = digest([body]);
  if (summaryDigest === state.summaryDigest) return;

  /** False if the comment has been deleted. */
  const edit = (id: number): Promise<boolean> =>
    editComment(github, 'issue-comment', id, body).then(
      () => true,
      (error: unknown) => (statusOf(error) === 404 ? false : Promise.reject(error)),
    );
  const write = async (): Promise<number | null> => {
    if (state.summaryCommentId && (await edit(state.summaryCommentId))) return state.summaryCommentId;
    // An earlier attempt may have posted it and crashed before it recorded that, even if there is nothing to say now.
    const posted = (await ownComments(github, 'issue-comment', subject.number)).get(SUMMARY_KEY);
    if (posted && (posted.body === body || (await edit(posted.id)))) return posted.id;
    return deservesSummary(report) ? createComment(github, subject.number, body) : null;
  };
  // A locked conversation refuses comments. The check run says the same.
  const summaryCommentId = await unlessRefused(write());
  if (summaryCommentId !== undefined) await updatePullRequest(db, subject, { summaryCommentId, summaryDigest });
}
