import { isOvertaken } from '../../adapters/db/commands.ts';
import { loadFindings, updateFindings } from '../../adapters/db/findings.ts';
import { latestReviewedRun, type ReviewedRun } from '../../adapters/db/runs.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { code } from '../../render/escape.ts';
import type { PullContext } from '../pull-request/context.ts';
import { type Command, type Invocation, OVERTAKEN } from './command.ts';
import { applyDecision, reasonIn } from './decision.ts';

interface Target {
  run: ReviewedRun;
  finding: StoredFinding;
  /** What follows the id. */
  rest: string;
}

/** The finding that a command names, or whose thread it was written in. Otherwise the reply that says why not. */
async function findTarget({ db, subject }: PullContext, { args, threadId }: Invocation): Promise<Target | string> {
  const [findings, run] = await Promise.all([loadFindings(db, subject), latestReviewedRun(db, subject)]);
  const [, id, rest = args] = /^[`#[]?([0-9a-f]{8})(?![\w-])[`\]]?(.*)$/is.exec(args) ?? [];
  const finding = findings.find((known) => (id ? known.id === id.toLowerCase() : known.commentId === threadId));
  if (finding && run) return { run, finding, rest };
  if (id) return `This pull request has no finding ${code(id)}.`;
  return "Name the finding by its id from the summary, or write the command in the finding's thread.";
}

export const dismiss: Command = {
  words: 'review dismiss',
  usage: '[ID] REASON',
  summary: "Dismiss a finding. In the finding's thread the id is implied.",
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    const target = await findTarget(context, invocation);
    if (typeof target === 'string') return { reply: target };
    const { run, finding } = target;
    const reason = reasonIn(target.rest);
    if (!reason) return { reply: `A dismissal needs a reason: \`/review dismiss ${finding.id} REASON\`.` };
    const topic = `finding:${finding.id}`;
    if (await isOvertaken(context.db, invocation, [topic])) return OVERTAKEN;
    if (finding.status === 'fixed' || finding.status === 'dismissed')
      return { topic, reply: `${code(finding.id)} is ${finding.status} already.` };
    return {
      topic,
      async effect(tx) {
        await updateFindings(tx, context.subject, [finding.id], {
          status: 'dismissed',
          reason: `By ${invocation.authorLogin}: ${reason}`,
        });
        await applyDecision(tx, run, invocation, { kind: 'dismiss', findingId: finding.id, reason });
      },
    };
  },
};

export const reopen: Command = {
  words: 'review reopen',
  usage: '[ID]',
  summary: 'Take a dismissal back',
  who: 'write',
  on: 'pull-request',
  async run(context, invocation) {
    const target = await findTarget(context, invocation);
    if (typeof target === 'string') return { reply: target };
    const { run, finding } = target;
    const topic = `finding:${finding.id}`;
    if (await isOvertaken(context.db, invocation, [topic])) return OVERTAKEN;
    if (finding.status !== 'dismissed' && finding.status !== 'false-positive') {
      return { topic, reply: `${code(finding.id)} is ${finding.status}, not dismissed.` };
    }
    if (!finding.present) return { reply: `The code of ${code(finding.id)} is no longer in this pull request.` };
    return {
      topic,
      async effect(tx) {
        await updateFindings(tx, context.subject, [finding.id], { status: 'open', reason: null });
        await applyDecision(tx, run, invocation, {
          kind: 'reopen',
          findingId: finding.id,
          reason: reasonIn(target.rest) ?? '',
        });
      },
    };
  },
};
