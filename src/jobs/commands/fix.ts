import { isOvertaken } from '../../adapters/db/commands.ts';
import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { latestReviewedRun } from '../../adapters/db/runs.ts';
import { NO_PROGRESS } from '../../review/fix/loop.ts';
import { type Command, OVERTAKEN } from './command.ts';
import { RULING_TOPIC } from './rulings.ts';

export const fix: Command = {
  words: 'review fix',
  summary: 'Fix the findings, commit, and review again, up to five times',
  who: 'write',
  on: 'pull-request',
  async run({ db, subject, pull }, invocation) {
    // A ruling ends the fix loop.
    if (await isOvertaken(db, invocation, [RULING_TOPIC])) return OVERTAKEN;
    if (pull.state !== 'open') return { reply: 'This pull request is closed. Reopen it to have it fixed.' };
    const { fixLoop, requested } = await pullRequestState(db, subject);
    // The count goes on, until the review is clean or a person has decided a block.
    const progress = { ...(fixLoop?.progress ?? NO_PROGRESS), findings: undefined };
    const countedRunId = (await latestReviewedRun(db, subject))?.id;
    const request = { commandId: invocation.id, head: pull.head.sha, countedRunId };
    return {
      effect: (tx) =>
        updatePullRequest(tx, subject, { requested: requested ?? 'review', fixLoop: { progress, request } }),
    };
  },
};
