import { type Claim, endClaim, updateClaim } from '../../adapters/db/claims.ts';
import { listComments } from '../../adapters/github/comments.ts';
import { issueEvents } from '../../adapters/github/issues.ts';
import { reminderNotice } from '../../features/tasks/claim-notices.ts';
import { openPullsByIssue } from '../../features/tasks/sources/github.ts';
import type { CommandContext } from '../commands/command.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import { notify, syncClaim } from './sync.ts';

const DAY_MS = 86_400_000;

/** Reminds the holder of an idle claim, and later releases it. An assignment made by hand is left alone. */
export async function checkIdleClaim(context: CommandContext, claim: Claim): Promise<void> {
  if (!claim.isGranted) return;
  const { config, configError } = await fetchDefaultBranch(context);
  const { 'remind-after-days': idleDays, 'release-after-days': graceDays } = config.claims;
  // An invalid config may be meant to say that claims never lapse, so nothing is done.
  if (configError || idleDays === 0) return;
  const hasPassed = (days: number, since: Date): boolean => Date.now() >= since.getTime() + days * DAY_MS;
  if (!(claim.remindedAt ? hasPassed(graceDays, claim.remindedAt) : hasPassed(idleDays, claim.activeAt))) return;

  const activeAt = await lastActivity(context, claim);
  const current =
    activeAt > claim.activeAt ? await updateClaim(context.db, claim, { activeAt, remindedAt: null }) : claim;
  if (current.remindedAt) {
    await endClaim(context.db, current, 'idle');
    await syncClaim(context);
  } else if (hasPassed(idleDays, activeAt)) {
    await notify(context, current, `reminder:${activeAt.getTime()}`, reminderNotice(claim.login, idleDays, graceDays));
    await updateClaim(context.db, current, { remindedAt: new Date() });
  }
}

/** The holder's latest comment, or now for as long as a pull request is open for the issue. */
async function lastActivity({ github }: CommandContext, { number, userId, activeAt }: Claim): Promise<Date> {
  const [comments, timeline, pulls] = await Promise.all([
    listComments(github, 'issue-comment', number),
    issueEvents(github, number, 'timeline'),
    openPullsByIssue(github),
  ]);
  // The holder's own pull request counts even if it only mentions the issue.
  const mentions = timeline.filter(({ source }) => source?.issue?.pull_request && source.issue.user?.id === userId);
  if (pulls.byIssue.has(number) || mentions.some(({ source }) => source?.issue?.state === 'open')) return new Date();
  return [...comments.filter(({ user }) => user?.id === userId), ...mentions].reduce(
    (latest, { created_at }) => (created_at && created_at > latest ? created_at : latest),
    activeAt,
  );
}
