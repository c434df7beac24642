import { loadFindings } from '../../adapters/db/findings.ts';
import type { ReviewedRun } from '../../adapters/db/runs.ts';
import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { isWithin, shownRanges } from '../../adapters/github/anchors.ts';
import { ownComments, withMarker } from '../../adapters/github/comments.ts';
import { postReview } from '../../adapters/github/reviews.ts';
import { digest } from '../../core/hash.ts';
import { offerComment, offersSummary } from '../../render/pull-request.ts';
import type { Proposal } from '../../review/fix/proposal.ts';
import type { PullContext } from './context.ts';

/** Offers fixes as suggestions, each once. Returns a summary, which spells out those that could not be one. */
export async function offerFixes(
  { db, github, cache, subject, checkout }: PullContext,
  run: ReviewedRun,
  proposals: readonly Proposal[],
): Promise<string> {
  const sources = await checkout();
  const { files } = await readCommitChange(cache, sources, sources.trusted.config.ignore);
  const ranges = new Map(files.map((file) => [file.path, shownRanges(file)]));
  const suggested = new Set(
    (await loadFindings(db, subject))
      .filter(({ anchor, commentId }) => anchor?.coversFix && commentId)
      .map(({ id }) => id),
  );
  const keyOf = ({ finding, fixes }: Proposal): string =>
    `offer:${finding.id}:${digest(
      fixes.flatMap(({ lines }) => lines),
      8,
    )}`;
  const notYetOffered = async (): Promise<Proposal[]> => {
    const posted = await ownComments(github, 'review-comment', subject.number);
    return proposals.filter((proposal) => !suggested.has(proposal.finding.id) && !posted.has(keyOf(proposal)));
  };

  const comments = (await notYetOffered()).flatMap((proposal) => {
    const [fix, ...others] = proposal.fixes;
    // Each suggestion is committed by itself, so a fix in several files cannot be offered as suggestions.
    if (!fix || others.length > 0 || !isWithin(ranges.get(fix.file) ?? [], fix)) return [];
    const body = withMarker(keyOf(proposal), offerComment(proposal.finding, fix));
    return { path: fix.file, line: fix.line, endLine: fix.endLine, body };
  });
  if (comments.length > 0) {
    await postReview(github, {
      number: subject.number,
      headSha: run.headSha,
      comments,
      body: () => 'Fixes for your approval.',
    });
  }
  return offersSummary(proposals.length, await notYetOffered());
}
