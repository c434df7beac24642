// Issues, their labels and their assignees. The App and the command line both come through here.

import * as z from 'zod';
import type { GitHubClient } from './client.ts';
import { ifAvailable, isMissing, statusOf } from './errors.ts';
import { type User, userSchema } from './shapes.ts';

/** All that these calls need of a repository. `{owner}` and `{repo}` in a route are filled in. */
export interface Tracker {
  api: GitHubClient;
  owner: string;
  name: string;
}

const ISSUES = '/repos/{owner}/{repo}/issues';

const labelSchema = z.union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)]);
const listOf = <T>(item: z.ZodType<T>) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const issueSchema = z.object({
  number: z.int(),
  state: z.string().default('open'),
  title: z.string(),
  body: z
    .string()
    .nullish()
    .transform((body) => body ?? ''),
  labels: listOf(labelSchema),
  assignees: listOf(userSchema),
  html_url: z.string().optional(),
  created_at: z.coerce.date().optional(),
  pull_request: z.unknown().optional(),
});
export type Issue = z.infer<typeof issueSchema>;

const eventSchema = z.object({
  event: z.string().default(''),
  actor: userSchema.nullish(),
  created_at: z.coerce.date().optional(),
  label: labelSchema.nullish(),
  /** Only in the list of the whole repository. */
  issue: z.object({ number: z.int() }).nullish(),
  /** What mentioned the issue, for `cross-referenced`. */
  source: z
    .object({
      issue: z
        .object({ state: z.string(), user: userSchema.nullish(), pull_request: z.unknown().optional() })
        .nullish(),
    })
    .nullish(),
});
export type IssueEvent = z.infer<typeof eventSchema>;

/** Undefined for a pull request, and for an issue that was deleted or moved to another repository. */
export async function readIssue({ api }: Tracker, number: number): Promise<Issue | undefined> {
  try {
    const issue = await api.get(`${ISSUES}/{number}`, { number }, issueSchema);
    // A moved issue answers by a redirect, under its new number.
    return issue.pull_request || issue.number !== number ? undefined : issue;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Newest first, without the pull requests that GitHub lists among them. None if issues are switched off. */
export async function listIssues(
  tracker: Tracker,
  query: { state: 'open' | 'all'; assignee?: string },
  { maxPages = Number.POSITIVE_INFINITY } = {},
): Promise<Issue[]> {
  // By number, as an issue that is opened meanwhile pushes another onto the next page too.
  const issues = new Map<number, Issue>();
  let pages = 0;
  try {
    for await (const page of tracker.api.pages(ISSUES, query, z.array(issueSchema))) {
      for (const issue of page) if (!issue.pull_request) issues.set(issue.number, issue);
      if (++pages >= maxPages) break;
    }
  } catch (error) {
    if (statusOf(error) !== 410 || (await ifAvailable(hasIssues(tracker))) !== false) throw error;
  }
  return [...issues.values()];
}

export function listLabels({ api }: Tracker): Promise<string[]> {
  return api.list('/repos/{owner}/{repo}/labels', {}, labelSchema);
}

/** None where there is no such list, as for an issue that was just deleted. */
export async function issueEvents(
  { api }: Tracker,
  number: number,
  list: 'events' | 'timeline',
): Promise<IssueEvent[]> {
  return (await ignoring(404, api.list(`${ISSUES}/{number}/${list}`, { number }, eventSchema))) ?? [];
}

/** The latest events of all issues, newest first. */
export async function recentEvents({ api }: Tracker, maxPages: number): Promise<IssueEvent[]> {
  const pages: IssueEvent[][] = [];
  for await (const page of api.pages(`${ISSUES}/events`, {}, z.array(eventSchema))) {
    if (pages.push(page) >= maxPages) break;
  }
  return pages.flat();
}

/** Safe to repeat: a label that exists is no failure. */
export async function createLabel({ api }: Tracker, name: string): Promise<void> {
  await ignoring(422, api.write('POST /repos/{owner}/{repo}/labels', { name, color: 'ededed' }, z.unknown()));
}

/** Returns its number. */
export async function createIssue({ api }: Tracker, content: { title: string; body: string }): Promise<number> {
  return (await api.write(`POST ${ISSUES}`, content, z.object({ number: z.int() }))).number;
}

/** If GitHub does not say that a repository is private, it is not. */
export async function isPrivate({ api }: Tracker): Promise<boolean> {
  return (await api.get('/repos/{owner}/{repo}', {}, z.object({ private: z.boolean().catch(false) }))).private;
}

export async function hasIssues({ api }: Tracker): Promise<boolean> {
  return (await api.get('/repos/{owner}/{repo}', {}, z.object({ has_issues: z.boolean().catch(true) }))).has_issues;
}

export async function addLabels({ api }: Tracker, number: number, labels: readonly string[]): Promise<void> {
  await api.write(`POST ${ISSUES}/{number}/labels`, { number, labels }, z.unknown());
}

export async function removeLabel({ api }: Tracker, number: number, name: string): Promise<void> {
  await ignoring(404, api.write(`DELETE ${ISSUES}/{number}/labels/{name}`, { number, name }, z.unknown()));
}

/** Returns who is assigned now. GitHub leaves out, with no error, a person whom it will not assign. */
export async function addAssignee({ api }: Tracker, number: number, login: string): Promise<User[]> {
  const reply = z.object({ assignees: listOf(userSchema) });
  return (await api.write(`POST ${ISSUES}/{number}/assignees`, { number, assignees: [login] }, reply)).assignees;
}

export async function removeAssignees({ api }: Tracker, number: number, assignees: readonly string[]): Promise<void> {
  await api.write(`DELETE ${ISSUES}/{number}/assignees`, { number, assignees }, z.unknown());
}

function ignoring<T>(status: number, request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (statusOf(error) === status ? undefined : Promise.reject(error)));
}
