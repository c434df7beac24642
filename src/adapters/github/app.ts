import { Probot, ProbotOctokit } from 'probot';
import * as z from 'zod';
import { messageOf } from '../../core/errors.ts';
import type { Logger } from '../log.ts';
import { type ClientOptions, GitHubClient, octokitOptions } from './client.ts';
import { AccessBlocked, AccessGone, asRateLimit, clockOffsetMs, statusOf } from './errors.ts';
import type { GitHubHosts } from './hosts.ts';
import { appJwt } from './jwt.ts';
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
  readonly #log: Logger;
  #clockOffsetMs = 0;
  /** The App's bot account, once a comment has shown it. A rename changes its login, but never its id. */
  #account: User | undefined;

  constructor({ appId, privateKey }: AppCredentials, hosts: GitHubHosts, log: Logger) {
    this.id = appId;
    this.hosts = hosts;
    this.#log = log;
    const onReply = ({ headers }: Response): void => {
      const date = headers.get('date');
      if (date) this.#clockOffsetMs = clockOffsetMs(date);
    };
    // A wrong clock costs one refusal. That tells us GitHub's time, and the request is signed again.
    const createJwt = async () => appJwt(appId, privateKey, Date.now() + this.#clockOffsetMs);
    this.#probot = new Probot({
      appId,
      privateKey,
      baseUrl: hosts.apiUrl,
      log: log.child({}, { level: 'silent' }),
      // Only the function form overrides Probot's throttle. Its own `auth.request` is dropped: that one
      // ignores `baseUrl`, and would ask api.github.com for the tokens of an Enterprise Server.
      Octokit: ProbotOctokit.defaults(({ auth, ...options }: { auth: { request?: unknown; privateKey?: string } }) => {
        const { request: _request, privateKey: _privateKey, ...credentials } = auth;
        return { ...options, ...octokitOptions(onReply), auth: { ...credentials, createJwt } };
      }),
    });
    this.api = new GitHubClient({ apiUrl: hosts.apiUrl, token: async () => (await createJwt()).jwt, onReply });
  }

  /** How far GitHub's clock was ahead of ours at its last reply to the App. */
  get clockOffsetMs(): number {
    return this.#clockOffsetMs;
  }

  describe(): Promise<AppDescription> {
    return this.api.get('/app', {}, appSchema);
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
    if (this.#account && user.id !== this.#account.id) return false;
    if (user.login === this.#account?.login) return true;
    // The name is read afresh, as the App may have been renamed, and another may have taken its old name.
    const description = await this.describe().catch((error: unknown) =>
      statusOf(error) === 404 ? undefined : Promise.reject(error),
    );
    // Only a server with no `/app` leaves the name unknown. A person's marker still does not count there.
    if (!description) return true;
    if (user.login !== `${description.slug}[bot]`) return false;
    this.#account = user;
    return true;
  }

  async #installationToken(options: {
    installationId: number;
    repositoryIds?: number[];
    refresh: boolean;
  }): Promise<string> {
    const signIn = (): Promise<string> => this.#signIn({ type: 'installation', ...options });
    try {
      return await signIn().catch((error: unknown) => (statusOf(error) === 401 ? signIn() : Promise.reject(error)));
    } catch (error) {
      const limit = asRateLimit(error);
      if (limit) throw limit;
      const status = statusOf(error) ?? 0;
      if (![403, 404, 422].includes(status)) throw error;
      const reason = `GitHub refused a token for installation ${options.installationId}: ${messageOf(error)}`;
      // The App was uninstalled or suspended, or is no longer granted this repository.
      if (status !== 403 || /suspended/i.test(messageOf(error))) throw new AccessGone(reason);
      this.#log.warn(reason);
      throw new AccessBlocked(reason);
    }
  }

  async #signIn(options: object): Promise<string> {
    return tokenSchema.parse(await (await this.#probot.auth()).auth(options)).token;
  }
}
