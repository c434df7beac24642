import { loadFindings, updateFindings } from '../../adapters/db/findings.ts';
import { editComment, withMarker } from '../../adapters/github/comments.ts';
import { ifAvailable, unlessRefused } from '../../adapters/github/errors.ts';
import { listThreads, setResolved } from '../../adapters/github/threads.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { closedNotice, inlineComment } from '../../render/pull-request.ts';
import type { PullContext } from './context.ts';
import { findingKey } from './inline-comments.ts';

/** Resolves the threads of closed findings, or marks them where we may not. Undoes that for a finding that is back. */
export async function syncThreads({ db, github, subject }: PullContext, headSha: string): Promise<void> {
  const isOpen = (finding: StoredFinding): boolean => finding.status === 'open';
  const stale = (await loadFindings(db, subject)).filter(
    (finding) => finding.commentId && isOpen(finding) !== (finding.thread === 'open'),
  );
  if (stale.length === 0) return;

  let threads = await ifAvailable(listThreads(github, subject.number));
  const tryResolving = async (commentId: number, isResolved: boolean): Promise<boolean> => {
    const thread = threads?.get(commentId);
    if (!thread) return false;
    const isDone = await ifAvailable(setResolved(github, thread, isResolved).then(() => true));
    // After one refusal, the other threads would be refused too.
    if (!isDone) threads = undefined;
    return isDone ?? false;
  };

  for (const finding of stale) {
    const { commentId = 0 } = finding;
    // The suggestion is left out of an edit, as the comment's lines may no longer be the fix's.
    const rewrite = (...notice: string[]): Promise<unknown> => {
      const body = withMarker(findingKey(finding), [...notice, inlineComment(finding, false)].join('\n\n'));
      return unlessRefused(editComment(github, 'review-comment', commentId, body));
    };
    let thread: StoredFinding['thread'] = 'open';
    if (isOpen(finding)) await (finding.thread === 'marked' ? rewrite() : tryResolving(commentId, false));
    else thread = (await tryResolving(commentId, true)) ? 'resolved' : 'marked';
    if (thread === 'marked') await rewrite(closedNotice(finding, headSha));
    await updateFindings(db, subject, [finding.id], { thread });
  }
}
