import * as z from 'zod';
import { messageOf, rootCause, UserError } from '../../core/errors.ts';
import { networkFetch } from '../network/fetch.ts';

const TIMEOUT_MS = 30_000;

const userSchema = z.object({ id: z.number(), username: z.string() });
export type GitLabUser = z.infer<typeof userSchema>;

const described = { iid: z.int(), title: z.string(), description: z.string().nullish() };
const issueSchema = z.object({
  ...described,
  state: z.string().default('opened'),
  labels: z.array(z.string()).default([]),
  assignees: z.array(userSchema).default([]),
  web_url: z.string().optional(),
  created_at: z.coerce.date().optional(),
});
export type GitLabIssue = z.infer<typeof issueSchema>;

const mergeRequestSchema = z.object({ ...described, source_branch: z.string() });
export type MergeRequest = z.infer<typeof mergeRequestSchema>;

/** The few calls that tasks make to one GitLab project. */
export class GitLabProject {
  readonly path: string;
  readonly #apiUrl: string;
  readonly #token: string | undefined;
  readonly #project: string;

  constructor(apiUrl: string, path: string, token: string | undefined) {
    this.path = path;
    this.#apiUrl = apiUrl;
    this.#token = token;
    this.#project = `/projects/${encodeURIComponent(path)}`;
  }

  openIssues(): Promise<GitLabIssue[]> {
    return this.#listOpen('issues', issueSchema);
  }

  openMergeRequests(): Promise<MergeRequest[]> {
    return this.#listOpen('merge_requests', mergeRequestSchema);
  }

  async issue(iid: number): Promise<GitLabIssue> {
    return this.#parse(await this.#send(`${this.#project}/issues/${iid}`, `issue ${iid} of ${this.path}`), issueSchema);
  }

  async currentUser(): Promise<GitLabUser> {
    return this.#parse(await this.#send('/user', "the token's account"), userSchema);
  }

  /** Replaces all assignees, and returns those that GitLab kept. */
  async setAssignees(iid: number, ids: readonly number[]): Promise<GitLabUser[]> {
    const body = JSON.stringify({ assignee_ids: ids.length > 0 ? ids : [0] });
    const reply = await this.#send(`${this.#project}/issues/${iid}`, `issue ${iid} of ${this.path}`, body);
    return (await this.#parse(reply, issueSchema)).assignees;
  }

  async #listOpen<T extends { iid: number }>(collection: string, item: z.ZodType<T>): Promise<T[]> {
    const items = new Map<number, T>();
    // Only the query of the next link is taken, so that no reply can send our token to another host.
    for (let query: string | undefined = '?state=opened&per_page=100'; query; ) {
      const reply = await this.#send(`${this.#project}/${collection}${query}`, `the project ${this.path}`);
      for (const entry of await this.#parse(reply, z.array(item))) items.set(entry.iid, entry);
      const page = Number(reply.headers.get('x-next-page'));
      const link = /<[^>?]*(\?[^>]+)>;\s*rel="next"/.exec(reply.headers.get('link') ?? '')?.[1];
      query = page > 0 ? `?state=opened&per_page=100&page=${page}` : link;
    }
    return [...items.values()];
  }

  async #send(path: string, what: string, body?: string): Promise<Response> {
    const reply = await networkFetch(`${this.#apiUrl}${path}`, {
      method: body ? 'PUT' : 'GET',
      headers: { 'content-type': 'application/json', ...(this.#token ? { 'private-token': this.#token } : {}) },
      body,
      // Redirects are not followed, because `fetch` would send the token's header to the new host.
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: unknown) => {
      throw new UserError(`Cannot reach GitLab at ${this.#apiUrl}: ${messageOf(rootCause(error))}`);
    });
    if (reply.ok) return reply;
    await reply.body?.cancel();
    throw new UserError(`GitLab answered ${reply.status} for ${what}. ${advice(reply.status)}`.trim());
  }

  async #parse<T>(reply: Response, schema: z.ZodType<T>): Promise<T> {
    const parsed = schema.safeParse(await reply.json().catch(() => undefined));
    if (parsed.success) return parsed.data;
    throw new UserError(`The reply of ${this.#apiUrl} is not that of GitLab's API: ${z.prettifyError(parsed.error)}`);
  }
}

function advice(status: number): string {
  if (status === 401 || status === 403) return 'Set GITLAB_TOKEN: the read_api scope to list, and api to claim.';
  if (status === 404) return 'It does not exist, or it is private and GITLAB_TOKEN cannot see it.';
  if (status === 429) return 'Its rate limit was reached.';
  return status < 400 || status === 405 ? 'The project may have moved.' : '';
}
