import { failingFindings, isUnfinished } from '../../core/report.ts';
import { plural } from '../../core/words.ts';
import { isReviewed, latestRun, type ReviewedRun } from '../../db/runs.ts';
import { isCurrent, type PullContext } from '../pull-request/context.ts';
import type { Command, Invocation } from './command.ts';
import { applyDecision, reasonIn } from './decision.ts';

const CLOCK_SLACK_MS = 5000;

/** The review that the writer was looking at. A push that slipped in since must not inherit their word. */
async function reviewInView({ db, subject, pull }: PullContext, invocation: Invocation): Promise<ReviewedRun | string> {
  const run = await latestRun(db, subject);
  if (!isReviewed(run) || !isCurrent(run, pull))
    return 'The newest commit has no verdict yet. Wait for it, then decide.';
  // A comment's time comes from GitHub's clock, in whole seconds.
  const seenAt = Math.min(invocation.receivedAt.getTime(), invocation.writtenAt.getTime() + CLOCK_SLACK_MS);
  const isNewer = run.createdAt.getTime() > seenAt || (invocation.headSha ?? run.headSha) !== run.headSha;
  return isNewer ? 'A newer review came in after that. Look at it, then decide again.' : run;
}

export const override: Command = {
  words: 'review override',
  usage: 'REASON',
  summary: 'Accept a blocked or incomplete review of this head',
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    const reason = reasonIn(invocation.args);
    if (!reason) return { reply: 'An override needs a reason: `/review override REASON`.' };
    const run = await reviewInView(context, invocation);
    if (typeof run === 'string') return { reply: run };

    const failing = failingFindings(run.report).length;
    const stillFails = `${plural(failing, 'open finding')} would still fail it: fix or dismiss ${failing === 1 ? 'it' : 'them'}.`;
    if (!isUnfinished(run.report)) {
      return {
        reply: `Only a blocked or incomplete review can be overridden. ${failing > 0 ? stillFails : 'This one passed.'}`,
      };
    }
    const ruling = { kind: 'override', by: invocation.authorLogin, reason } as const;
    return { effect: (tx) => applyDecision(tx, run, invocation, { kind: 'override', reason, changes: { ruling } }) };
  },
};
