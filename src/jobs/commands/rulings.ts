import { isOvertaken } from '../../adapters/db/commands.ts';
import { updateFindings } from '../../adapters/db/findings.ts';
import { updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { isReviewed, latestRun, type ReviewedRun } from '../../adapters/db/runs.ts';
import { failingFindings, isUnfinished, type Ruling } from '../../core/report.ts';
import { plural } from '../../core/words.ts';
import { treatAsOpen, withRuling } from '../../review/rulings.ts';
import { isCurrent, type PullContext } from '../pull-request/context.ts';
import { type Command, type Invocation, type Outcome, OVERTAKEN } from './command.ts';
import { applyDecision, reasonIn } from './decision.ts';

export const RULING_TOPIC = 'ruling';
const CLOCK_SLACK_MS = 5000;

/** The review that the writer was looking at. A push that slipped in since must not inherit their decision. */
async function reviewInView({ db, subject, pull }: PullContext, invocation: Invocation): Promise<ReviewedRun | string> {
  const run = await latestRun(db, subject);
  if (!isReviewed(run) || !isCurrent(run, pull))
    return 'The newest commit has no verdict yet. Wait for it, then decide.';
  // A comment's time comes from GitHub's clock, in whole seconds.
  const seenAt = Math.min(invocation.receivedAt.getTime(), invocation.writtenAt.getTime() + CLOCK_SLACK_MS);
  const isNewer = run.createdAt.getTime() > seenAt || (invocation.headSha ?? run.headSha) !== run.headSha;
  return isNewer ? 'A newer review came in after that. Look at it, then decide again.' : run;
}

/** Records a ruling, which also gives the fix loop a fresh count. */
function rule(
  { subject }: PullContext,
  run: ReviewedRun,
  invocation: Invocation,
  kind: Ruling['kind'],
  reason: string,
): Outcome {
  const report = withRuling(run.report, { kind, by: invocation.authorLogin, reason });
  return {
    topic: RULING_TOPIC,
    async effect(tx) {
      await applyDecision(tx, { ...run, report }, invocation, { kind, reason });
      await updatePullRequest(tx, subject, { fixLoop: null });
    },
  };
}

export const override: Command = {
  words: 'review override',
  usage: 'REASON',
  summary: 'Accept a blocked or incomplete review of this head',
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    const reason = reasonIn(invocation.args);
    if (!reason) return { reply: 'An override needs a reason. Comment `/review override REASON`.' };
    if (await isOvertaken(context.db, invocation, [RULING_TOPIC])) return OVERTAKEN;
    const run = await reviewInView(context, invocation);
    if (typeof run === 'string') return { reply: run };
    if (isUnfinished(run.report) || run.report.block) return rule(context, run, invocation, 'override', reason);
    const failing = failingFindings(run.report).length;
    const why = failing > 0 ? `This one has ${plural(failing, 'open finding')} to fix or dismiss.` : 'This one passed.';
    return { reply: `Only a blocked or incomplete review can be overridden. ${why}` };
  },
};

export const abort: Command = {
  words: 'review abort',
  summary: 'Fail a blocked review',
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    if (await isOvertaken(context.db, invocation, [RULING_TOPIC])) return OVERTAKEN;
    const run = await reviewInView(context, invocation);
    if (typeof run === 'string') return { reply: run };
    if (run.verdict !== 'blocked') return { reply: 'Only a blocked review can be aborted.' };
    return rule(context, run, invocation, 'abort', reasonIn(invocation.args) ?? '');
  },
};

export const treatFlaggedAsOpen: Command = {
  words: 'review treat-as-open',
  summary: 'Decide a blocked review by opening every flagged finding',
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    if (await isOvertaken(context.db, invocation, [RULING_TOPIC])) return OVERTAKEN;
    const run = await reviewInView(context, invocation);
    if (typeof run === 'string') return { reply: run };
    if (run.verdict !== 'blocked' || run.report.block?.cause !== 'flags')
      return { reply: 'This review is not blocked by flagged findings.' };
    const report = treatAsOpen(run.report, invocation.authorLogin);
    const opened = report.findings.filter((finding, index) => finding !== run.report.findings[index]);
    return {
      topic: RULING_TOPIC,
      async effect(tx) {
        for (const { id, status, reason, severity, loweredFrom = null } of opened)
          await updateFindings(tx, context.subject, [id], { status, reason, severity, loweredFrom });
        await applyDecision(tx, { ...run, report }, invocation, {
          kind: 'treat-as-open',
          reason: reasonIn(invocation.args) ?? '',
        });
      },
    };
  },
};
