// Makes the claim record and GitHub agree. Each step is safe to repeat, and is done before its notice is posted.
import { type Claim, endClaim, recordAssignment, unclearedClaims, updateClaim } from '../../adapters/db/claims.ts';
import type { ClaimEnd } from '../../adapters/db/schema/issues.ts';
import { ensureComment } from '../../adapters/github/comments.ts';
import { unlessRefused } from '../../adapters/github/errors.ts';
import {
  addAssignee,
  addLabels,
  type Issue,
  readIssue,
  removeAssignees,
  removeLabel,
} from '../../adapters/github/issues.ts';
import { isBot } from '../../adapters/github/shapes.ts';
import { claimedNotice, lapsedNotice, releasedNotice } from '../../features/tasks/claim-notices.ts';
import { sameName } from '../../features/triage/label-names.ts';
import type { CommandContext } from '../commands/command.ts';

export interface ClaimState {
  /** Undefined if it was deleted or moved. */
  issue?: Issue;
  claim?: Claim;
}

/** Brings the record up to date, and writes nothing to GitHub. The issue is shown without those who are leaving it. */
export async function readClaim(context: CommandContext): Promise<ClaimState> {
  const { issue, claim, ended } = await endOutdatedClaim(context);
  const remaining = issue && withoutLeavers(issue, ended);
  return { issue: remaining, claim: claim ?? (await adoptAssignment(context, remaining)) };
}

export async function syncClaim(context: CommandContext): Promise<ClaimState> {
  const { issue, claim, ended } = await endOutdatedClaim(context);
  for (const endedClaim of ended) await clearClaim(context, endedClaim, issue);
  return {
    issue,
    claim: await (claim && issue ? publishClaim(context, claim, issue) : adoptAssignment(context, issue)),
  };
}

/** `ended` are the claims whose end GitHub does not show yet. */
async function endOutdatedClaim({ db, github, subject }: CommandContext): Promise<ClaimState & { ended: Claim[] }> {
  const [issue, claims] = await Promise.all([readIssue(github, subject.number), unclearedClaims(db, subject)]);
  const claim = claims.find(({ endedAt }) => !endedAt);
  const ended = claims.filter(({ endedAt }) => endedAt);
  const reason = claim && whyEnded(claim, issue && withoutLeavers(issue, ended));
  if (claim && reason) return { issue, ended: [...ended, await endClaim(db, claim, reason)] };
  return { issue, claim, ended };
}

async function adoptAssignment({ db, subject }: CommandContext, issue: Issue | undefined): Promise<Claim | undefined> {
  const [first] = issue?.state === 'open' ? issue.assignees : [];
  return first && recordAssignment(db, subject, first);
}

const wasReleased = ({ endReason }: Claim): boolean => endReason === 'released' || endReason === 'idle';

/** Left on a closed issue, our assignment would look like a maintainer's if the issue were reopened. */
const takesHolderOff = (ended: Claim): boolean => wasReleased(ended) || ended.isGranted;

function withoutLeavers(issue: Issue, ended: readonly Claim[]): Issue {
  const leavers = new Set(ended.filter(takesHolderOff).map(({ userId }) => userId));
  return { ...issue, assignees: issue.assignees.filter(({ id }) => !leavers.has(id)) };
}

function whyEnded(claim: Claim, issue: Issue | undefined): ClaimEnd | undefined {
  if (!issue) return 'gone';
  if (issue.state !== 'open') return 'closed';
  if (issue.assignees.some(({ id }) => id === claim.userId)) return undefined;
  if (claim.wasAssigned) return 'unassigned';
  // If GitHub never assigned the holder, a person whom a maintainer assigns replaces them.
  return issue.assignees.some((user) => !isBot(user)) ? 'replaced' : undefined;
}

/** Notices are keyed by claim, so that each is a fresh comment and none is written over another. */
export async function notify(
  { github, subject }: CommandContext,
  claim: Claim,
  key: string,
  text: string,
): Promise<void> {
  await unlessRefused(ensureComment(github, subject, `claim:${claim.id}:${key}`, text));
}

async function publishClaim(context: CommandContext, claim: Claim, issue: Issue): Promise<Claim> {
  const { db, github } = context;
  const isNew = claim.isGranted && !claim.announcedAt;
  const assignees = (isNew && (await unlessRefused(addAssignee(github, issue.number, claim.login)))) || issue.assignees;
  const holder = assignees.find(({ id }) => id === claim.userId);
  const hasChanged = holder && (!claim.wasAssigned || holder.login !== claim.login);
  const current = hasChanged ? await updateClaim(db, claim, { wasAssigned: true, login: holder.login }) : claim;
  if (!isNew) return current;

  if (claim.label) await unlessRefused(addLabels(github, issue.number, [claim.label]));
  await notify(context, claim, 'granted', `${claimedNotice(current.login, !!holder)} \`/unclaim\` gives it back.`);
  return updateClaim(db, current, { announcedAt: new Date() });
}

/** Also takes the holder off `issue`, so that they are not read as assigned by hand. */
async function clearClaim(context: CommandContext, claim: Claim, issue: Issue | undefined): Promise<void> {
  const { db, github } = context;
  const { label, endReason } = claim;
  if (issue) {
    const holder = issue.assignees.find(({ id }) => id === claim.userId);
    if (holder && takesHolderOff(claim)) {
      const isRemoved = await unlessRefused(removeAssignees(github, issue.number, [holder.login]).then(() => true));
      if (isRemoved) issue.assignees = issue.assignees.filter((user) => user !== holder);
    }
    if (label && issue.labels.some((name) => sameName(name, label))) {
      await unlessRefused(removeLabel(github, issue.number, label));
    }
    if (wasReleased(claim) && issue.assignees.length === 0) {
      const text =
        endReason === 'idle' ? lapsedNotice(claim.login) : releasedNotice(claim.login, claim.endedBy ?? undefined);
      await notify(context, claim, 'ended', text);
    }
  }
  await updateClaim(db, claim, { clearedAt: new Date() });
}
