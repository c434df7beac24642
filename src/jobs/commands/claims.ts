import { type Claim, endClaim, grantClaim } from '../../adapters/db/claims.ts';
import { isOvertaken } from '../../adapters/db/commands.ts';
import { listIssues, listLabels, removeAssignees } from '../../adapters/github/issues.ts';
import { hasWriteAccess } from '../../adapters/github/permissions.ts';
import { isClaimLabel } from '../../features/triage/label-names.ts';
import { code } from '../../render/escape.ts';
import { readClaim } from '../claims/sync.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import { type Command, type Outcome, OVERTAKEN } from './command.ts';

const CLAIMED = 'claim';
const RELEASED_FOR_ALL = 'unclaim';
const releasedFor = (userId: number): string => `unclaim:${userId}`;

function heldBy(holder: Claim, askerId: number): Outcome {
  // The holder needs no reply. This also covers their own command when it runs again after a crash.
  if (holder.userId === askerId) return { topic: CLAIMED };
  return { reply: `This issue is already claimed by ${code(holder.login)}. \`/tasks\` lists free ones.` };
}

export const claim: Command = {
  words: 'claim',
  summary: 'Take this issue',
  who: 'anyone',
  on: 'issue',
  async run(context, invocation) {
    const { authorId, authorLogin, args } = invocation;
    const { db, github, subject } = context;
    const named = /^@([\w-]+)/.exec(args)?.[1];
    if (named && named.toLowerCase() !== authorLogin.toLowerCase()) {
      return { reply: '`/claim` takes an issue for whoever writes it, and cannot name somebody else.' };
    }
    if (await isOvertaken(db, invocation, [RELEASED_FOR_ALL, releasedFor(authorId)])) return OVERTAKEN;
    const before = await readClaim(context);
    if (!before.issue) return {};
    if (before.issue.state !== 'open') return { reply: 'This issue is closed, so it cannot be claimed.' };
    if (before.claim) return heldBy(before.claim, authorId);

    const [{ config }, theirs] = await Promise.all([
      fetchDefaultBranch(context),
      listIssues(github, { state: 'open', assignee: authorLogin }),
    ]);
    const cap = config.claims['max-per-person'];
    const label = (config.claims.label ?? (await listLabels(github)).find(isClaimLabel) ?? 'claimed') || undefined;
    const assigned = theirs
      .filter(({ number, assignees }) => number !== subject.number && assignees.some(({ id }) => id === authorId))
      .map(({ number }) => number);
    context.assertOwned();
    const tooMany = await grantClaim(db, subject, { id: authorId, login: authorLogin }, { cap, assigned, label });
    if (tooMany) {
      const held = tooMany.slice(0, 20).map((number) => `#${number}`);
      return { reply: `You hold ${held.join(', ')}, and the limit here is ${cap}. Finish or \`/unclaim\` one first.` };
    }
    // The issue's job assigns the holder, and says so.
    return { topic: CLAIMED };
  },
};

export const unclaim: Command = {
  words: 'unclaim',
  summary: "Give this issue back. With write access, release anyone's claim.",
  who: 'anyone',
  on: 'issue',
  async run(context, invocation) {
    const { authorId, authorLogin } = invocation;
    const isWriter = (): Promise<boolean> => hasWriteAccess(context.github, { id: authorId, login: authorLogin });
    if (await isOvertaken(context.db, invocation, [CLAIMED])) return OVERTAKEN;
    const { issue, claim: held } = await readClaim(context);
    const topic = releasedFor(authorId);
    if (!issue || !held)
      return { topic: (await isWriter()) ? RELEASED_FOR_ALL : topic, reply: 'Nobody holds this issue.' };
    // The issue's job takes the holder off it, and says so.
    const release: Outcome = { effect: async (tx) => void (await endClaim(tx, held, 'released', authorLogin)) };
    if (held.userId === authorId) return { ...release, topic };

    const others = issue.assignees.filter(({ id }) => id !== held.userId);
    if (others.some(({ id }) => id === authorId)) {
      await removeAssignees(context.github, issue.number, [authorLogin]);
      return { topic };
    }
    if (!(await isWriter())) {
      return {
        topic,
        reply: `${code(held.login)} holds this issue. Only they and people with write access can release it.`,
      };
    }
    const logins = others.map(({ login }) => login);
    if (logins.length > 0) await removeAssignees(context.github, issue.number, logins);
    return { ...release, topic: RELEASED_FOR_ALL };
  },
};
