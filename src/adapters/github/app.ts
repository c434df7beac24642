import { Probot, ProbotOctokit } from 'probot';
import * as z from 'zod';
import type { Logger } from '../log.ts';
import { type ClientOptions, GitHubClient, OCTOKIT_OPTIONS } from './client.ts';
import { AccessGone, asRateLimit, statusOf } from './errors.ts';
import type { GitHubHosts } from './hosts.ts';
import { isBot, type User } from './shapes.ts';

export interface AppCredentials {
  appId: number;
  privateKey: string;
}

/** One repository, and a client whose token reaches no other. `{owner}` and `{repo}` in a route are filled in. */
export interface Repository {
  api: GitHubClient;
  owner: string;
  name: string;
  url: string;
  token(): Promise<string>;
  /** Whether this is the App's own account. A hidden marker counts only in a comment that it wrote. */
  isSelf(user: User): Promise<boolean>;
}

const tokenSchema = z.object({ token: z.string() });
const appSchema = z.object({
  slug: z.string(),
  permissions: z.record(z.string(), z.string()).default({}),
  events: z.array(z.string()).default([]),
});
export type AppDescription = z.infer<typeof appSchema>;

/** The GitHub App. Probot signs in and caches the tokens; webhooks and retries are ours, as they must be durable. */
export class GitHubApp {
  readonly id: number;
  readonly hosts: GitHubHosts;
  /** Acts as the App itself, not as one of its installations. */
  readonly api: GitHubClient;
  readonly #probot: Probot;
  #description: AppDescription | undefined;

  constructor({ appId, privateKey }: AppCredentials, hosts: GitHubHosts, log: Logger) {
    this.id = appId;
    this.hosts = hosts;
    this.#probot = new Probot({
      appId,
      privateKey,
      baseUrl: hosts.apiUrl,
      log: log.child({}, { level: 'silent' }),
      // Only the function form overrides Probot's throttle. Its own `auth.request` is dropped: that one
      // ignores `baseUrl`, and would ask api.github.com for the tokens of an Enterprise Server.
      Octokit: ProbotOctokit.defaults(({ auth, ...options }: { auth: { request?: unknown } }) => {
        const { request: _request, ...credentials } = auth;
        return { ...options, ...OCTOKIT_OPTIONS, auth: credentials };
      }),
    });
    this.api = new GitHubClient({ apiUrl: hosts.apiUrl, token: () => this.#signIn({ type: 'app' }) });
  }

  async describe(): Promise<AppDescription> {
    this.#description ??= await this.api.get('/app', {}, appSchema);
    return this.#description;
  }

  installation(installationId: number): GitHubClient {
    const token = (refresh: boolean): Promise<string> => this.#installationToken({ installationId, refresh });
    return new GitHubClient({ apiUrl: this.hosts.apiUrl, token });
  }

  repository(
    { installationId, id, owner, name }: { installationId: number; id: number; owner: string; name: string },
    beforeWrite?: ClientOptions['beforeWrite'],
  ): Repository {
    const token = (refresh = false): Promise<string> =>
      this.#installationToken({ installationId, repositoryIds: [id], refresh });
    return {
      api: new GitHubClient({ apiUrl: this.hosts.apiUrl, token, beforeWrite, defaults: { owner, repo: name } }),
      owner,
      name,
      url: `${this.hosts.serverUrl}/${encodeURIComponent(owner)}/${encodeURIComponent(name)}`,
      token,
      isSelf: (user) => this.#isSelf(user),
    };
  }

  async #isSelf(user: User): Promise<boolean> {
    if (!isBot(user)) return false;
    // Only a server with no `/app` leaves the name unknown. A person's marker still does not count there.
    const description = await this.describe().catch((error: unknown) =>
      statusOf(error) === 404 ? undefined : Promise.reject(error),
    );
    return !description || user.login === `${description.slug}[bot]`;
  }

  async #installationToken(options: object): Promise<string> {
    try {
      return await this.#signIn({ type: 'installation', ...options });
    } catch (error) {
      const limit = asRateLimit(error);
      if (limit) throw limit;
      // Suspended, uninstalled, or no longer granted this repository.
      if ([403, 404, 422].includes(statusOf(error) ?? 0)) throw new AccessGone('the installation has no access');
      throw error;
    }
  }

  async #signIn(options: object): Promise<string> {
    return tokenSchema.parse(await (await this.#probot.auth()).auth(options)).token;
  }
}
