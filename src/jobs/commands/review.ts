import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import type { ReviewRequest } from '../../adapters/db/schema/reviews.ts';
import type { PullContext } from '../pull-request/context.ts';
import type { Command, Outcome } from './command.ts';

const WEAKEST_FIRST: readonly (ReviewRequest | null)[] = [null, 'review', 'rerun', 'full'];

async function request({ db, subject, pull }: PullContext, requested: ReviewRequest): Promise<Outcome> {
  if (pull.state !== 'open') return { reply: 'This pull request is closed. Reopen it to have it reviewed.' };
  const waiting = (await pullRequestState(db, subject)).requested;
  if (WEAKEST_FIRST.indexOf(waiting) >= WEAKEST_FIRST.indexOf(requested)) return {};
  return { effect: (tx) => updatePullRequest(tx, subject, { requested }) };
}

export const review: Command = {
  words: 'review',
  summary: 'Review what is not yet reviewed, also in a draft',
  who: 'author',
  on: 'pull-request',
  run: (context) => request(context, 'review'),
};

export const fullReview: Command = {
  words: 'review full',
  summary: 'Review again from nothing. Dismissals hold.',
  who: 'write',
  on: 'pull-request',
  run: (context) => request(context, 'full'),
};

/** What GitHub's own "Re-run" sends. GitHub shows that only to people with write access. */
export const rerun: Command = {
  words: 'review rerun',
  summary: 'Run the check again',
  who: 'anyone',
  on: 'pull-request',
  async run(context, { source, headSha }) {
    if (source !== 'check-run') return { reply: 'Use `/review`, or with write access `/review full`.' };
    const isStale = headSha !== context.pull.head.sha || context.pull.state !== 'open';
    return isStale ? {} : request(context, 'rerun');
  },
};
