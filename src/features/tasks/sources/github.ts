import { createComment } from '../../../adapters/github/comments.ts';
import { ifAvailable, isRefusal, isUnavailable, statusOf } from '../../../adapters/github/errors.ts';
import {
  addAssignee,
  hasIssues,
  type Issue,
  listIssues,
  readIssue,
  removeAssignees,
  type Tracker,
} from '../../../adapters/github/issues.ts';
import { listLinkedIssues, listOpenPulls } from '../../../adapters/github/open-pulls.ts';
import { type User, userSchema } from '../../../adapters/github/shapes.ts';
import { messageOf, UserError } from '../../../core/errors.ts';
import { isClaimLabel, sameName } from '../../triage/label-names.ts';
import { claimedNotice, releasedNotice } from '../claim-notices.ts';
import { type Link, linksInPulls } from '../pull-links.ts';
import { assignedTo, type Listing, type TakeResult, type TaskSource } from '../source.ts';
import type { Taken, Task } from '../task.ts';

/** `claims.label` in the config. */
export type ClaimLabel = string | false | undefined;

export type OpenTracker = (owner: string, name: string) => Tracker;

export function issueKey(repository: string, number: number): string {
  return `github:${repository.toLowerCase()}#${number}`;
}

export async function openPullsByIssue(tracker: Tracker): Promise<{ byIssue: Map<number, Link>; notes: string[] }> {
  const notes: string[] = [];
  const [pulls, linked] = await Promise.all([
    listOpenPulls(tracker),
    listLinkedIssues(tracker).catch((error: unknown) => {
      // GraphQL requires a token even for a public repository.
      if (!isUnavailable(error) && statusOf(error) !== 401) throw error;
      notes.push('GitHub refused to list its own links to pull requests, so those made by hand were not seen.');
      return [];
    }),
  ]);
  if (!pulls) return { byIssue: new Map(), notes: [] };
  const byIssue = linksInPulls(pulls, `${tracker.owner}/${tracker.name}`, 'github');
  for (const [issue, pull] of linked) if (!byIssue.has(issue)) byIssue.set(issue, { pull, by: 'GitHub' });
  return { byIssue, notes };
}

export function whyTaken(logins: string[], labels: string[], claimLabel: ClaimLabel, link?: Link): Taken | undefined {
  // If GitHub refused to assign the holder, the label is the only sign of the claim.
  const mark = labels.find((label) => (claimLabel ? sameName(label, claimLabel) : isClaimLabel(label)));
  return (
    assignedTo(logins) ??
    (mark ? { kind: 'claimed', reason: `claimed, by the label "${mark}"` } : undefined) ??
    (link && { kind: 'pull-request', reason: `open pull request #${link.pull}, linked by ${link.by}` })
  );
}

export function issueTask({ owner, name }: Tracker, issue: Issue, claimLabel: ClaimLabel, link?: Link): Task {
  const { number, title, body, labels, assignees } = issue;
  const logins = assignees.map(({ login }) => login);
  return {
    id: String(number),
    key: issueKey(`${owner}/${name}`, number),
    title,
    body,
    labels,
    source: 'github',
    url: issue.html_url ?? null,
    createdAt: issue.created_at,
    taken: whyTaken(logins, labels, claimLabel, link),
  };
}

/** Oldest first. */
export async function listGitHubTasks(tracker: Tracker, claimLabel: ClaimLabel): Promise<Listing> {
  const [issues, { byIssue, notes }] = await Promise.all([
    listIssues(tracker, { state: 'open' }),
    openPullsByIssue(tracker),
  ]);
  if (issues.length === 0 && (await ifAvailable(hasIssues(tracker))) === false)
    return { tasks: [], notes: ['Issues are switched off in this repository.'] };
  issues.sort((a, b) => a.number - b.number);
  return { tasks: issues.map((issue) => issueTask(tracker, issue, claimLabel, byIssue.get(issue.number))), notes };
}

export function githubSource(tracker: Tracker, claimLabel: ClaimLabel): TaskSource {
  return {
    list: () => listGitHubTasks(tracker, claimLabel),
    async find(id) {
      const issue = /^\d{1,9}$/.test(id) ? await readIssue(tracker, Number(id)) : undefined;
      return issue?.state === 'open' ? issueTask(tracker, issue, claimLabel) : undefined;
    },
    async isClosed(key) {
      const number = Number(key.split('#').at(-1));
      if (key !== issueKey(`${tracker.owner}/${tracker.name}`, number)) return false;
      return (await readIssue(tracker, number))?.state !== 'open';
    },
    ...githubClaims(() => tracker),
  };
}

/** Claims as the token's own account. */
export function githubClaims(openTracker: OpenTracker): Required<Pick<TaskSource, 'take' | 'release'>> {
  const open = async (key: string): Promise<{ tracker: Tracker; me: User; issue?: Issue }> => {
    const [, owner = '', name = '', number] = /^github:([^/]+)\/(.+)#(\d+)$/.exec(key) ?? [];
    const tracker = openTracker(owner, name);
    const [me, issue] = await Promise.all([currentUser(tracker), readIssue(tracker, Number(number))]);
    return { tracker, me, issue };
  };
  return {
    async take({ key }) {
      const { tracker, me, issue } = await open(key);
      if (issue?.state !== 'open') return { lost: 'closed' };
      const held = assignedTo(issue.assignees.map(({ login }) => login));
      return held ? { lost: held.reason } : assign(tracker, issue.number, me);
    },
    async release({ key }, wasClaimed) {
      const { tracker, me, issue } = await open(key);
      if (issue?.state !== 'open') return false;
      const isAssigned = issue.assignees.some(({ id }) => id === me.id);
      if (isAssigned) await removeAssignees(tracker, issue.number, [me.login]);
      const isFree = issue.assignees.every(({ id }) => id === me.id);
      if (isFree && (isAssigned || wasClaimed)) await comment(tracker, issue.number, releasedNotice(me.login));
      return isAssigned;
    },
  };
}

async function assign(tracker: Tracker, number: number, me: User): Promise<TakeResult> {
  const assignees = await addAssignee(tracker, number, me.login).catch(async (error: unknown) => {
    // Without triage access GitHub may say no outright, instead of dropping the name.
    if (isRefusal(error)) return [];
    await removeAssignees(tracker, number, [me.login]).catch(() => {});
    throw error;
  });
  const isAssigned = assignees.some(({ id }) => id === me.id);
  // GitHub has no conditional assignment. If two machines race, the second sees the first in the reply and backs off.
  const otherAssignee = assignedTo(assignees.filter(({ id }) => id !== me.id).map(({ login }) => login));
  if (otherAssignee) {
    if (isAssigned) await removeAssignees(tracker, number, [me.login]);
    return { lost: otherAssignee.reason };
  }
  const notes = await comment(tracker, number, claimedNotice(me.login, isAssigned));
  if (!isAssigned) notes.unshift(`GitHub did not accept ${me.login} as an assignee. The claim stands.`);
  return { notes };
}

/** A failure becomes a note and not an error, because the claim has already been made or released. */
async function comment(tracker: Tracker, number: number, body: string): Promise<string[]> {
  try {
    await createComment(tracker, number, body);
    return [];
  } catch (error) {
    return [`The comment could not be posted: ${messageOf(error)}`];
  }
}

async function currentUser({ api }: Tracker): Promise<User> {
  try {
    return await api.get('/user', {}, userSchema);
  } catch (error) {
    if (statusOf(error) !== 401 && statusOf(error) !== 403) throw error;
    throw new UserError("A claim on GitHub needs a person's token in GITHUB_TOKEN, as it assigns that person.");
  }
}
