import { createHmac, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { etag } from 'hono/etag';
import { readManifest } from '../../src/adapters/github/manifest.ts';
import type { Files } from '../support/repo.ts';
import { appRoutes } from './app-routes.ts';
import { checkRoutes } from './check-routes.ts';
import { commentRoutes } from './comment-routes.ts';
import { type Fault, injectFaults } from './faults.ts';
import { serveGit } from './git-http.ts';
import { answerGraphql } from './graphql.ts';
import { type Api, type Call, found, type Grant, paged, refuse } from './http.ts';
import type { Board } from './issue-graphql.ts';
import { issueRoutes } from './issue-routes.ts';
import { pullRoutes } from './pull-routes.ts';
import { HostedRepo } from './repository.ts';
import { validateRequests } from './validation.ts';

export interface Delivery {
  id: string;
  guid: string;
  event: string;
  body: string;
  deliveredAt: string;
  /** 0 if it never arrived. */
  statusCode: number;
}

export const INSTALLATION = 4242;

const APP_KEY = String(
  generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs1', format: 'pem' }),
);

/** A GitHub on loopback, over real git repositories. It refuses what GitHub refuses, and fails on request. */
export class GitHub {
  readonly appId = 1234;
  readonly privateKey = APP_KEY;
  readonly webhookSecret = randomUUID();
  readonly permissions = readManifest().default_permissions;
  readonly events = readManifest().default_events;
  readonly installations = new Set<number>();
  readonly manifestCodes = new Set<string>();
  readonly tokens = new Map<string, Grant>();
  readonly repos: HostedRepo[] = [];
  /** By `owner/number`. */
  readonly boards = new Map<string, Board>();
  readonly deliveries: Delivery[] = [];
  readonly faults: Fault[] = [];
  readonly requests: { line: string; isWrite: boolean; status: number; at: number }[] = [];
  /** Files whose diff GitHub finds too large to show. */
  hidesPatch = /$^/;
  /** What `/rate_limit` says. With none it is 404, as on an Enterprise Server that has no limit. */
  rateLimit?: { limit: number; remaining: number; reset: number };
  /** GraphQL fields that this server is too old to have. */
  readonly missingFields = new Set<string>();
  /** Where a delivery goes. With no address it fails, as if the service were down. */
  webhookUrl: () => string | undefined = () => undefined;
  slug = 'proofmark';
  /** How far its clock is ahead, when it checks the App's token. */
  clockOffsetMs = 0;
  url = '';
  #server;

  async start() {
    this.#server = serve({ fetch: this.#routes().fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false });
    await once(this.#server, 'listening');
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  async stop() {
    this.#server.closeAllConnections();
    await once(this.#server.close(), 'close');
  }

  /** The variables that point a service at this GitHub, as its App. */
  get env() {
    const { url, appId, privateKey, webhookSecret } = this;
    return {
      GITHUB_API_URL: url,
      GITHUB_SERVER_URL: url,
      APP_ID: String(appId),
      PRIVATE_KEY: privateKey,
      WEBHOOK_SECRET: webhookSecret,
    };
  }

  get writes() {
    return this.requests.filter(({ isWrite }) => isWrite).map(({ line }) => line);
  }

  createRepo(
    files: Files = { 'README.md': '# Shop\n' },
    { name = `shop-${this.repos.length + 1}`, installationId = INSTALLATION } = {},
  ) {
    const repo = new HostedRepo(this, name, installationId);
    repo.commit('refs/heads/main', files, { from: '' });
    this.installations.add(installationId);
    this.repos.push(repo);
    return repo;
  }

  sign(body: string | Uint8Array) {
    return `sha256=${createHmac('sha256', this.webhookSecret).update(body).digest('hex')}`;
  }

  deliver(event: string, payload: object) {
    return this.redeliver({ guid: randomUUID(), event, body: JSON.stringify(payload) });
  }

  async redeliver({ guid, event, body }: Pick<Delivery, 'guid' | 'event' | 'body'>) {
    const url = this.webhookUrl();
    const headers = {
      'content-type': 'application/json',
      'x-github-event': event,
      'x-github-delivery': guid,
      'x-hub-signature-256': this.sign(body),
    };
    const response = url ? await fetch(url, { method: 'POST', headers, body }).catch(() => undefined) : undefined;
    await response?.body?.cancel();
    const id = String(3_800_000_000_000_000_001n + BigInt(this.deliveries.length));
    const delivery = {
      id,
      guid,
      event,
      body,
      deliveredAt: new Date().toISOString(),
      statusCode: response?.status ?? 0,
    };
    this.deliveries.push(delivery);
    return delivery;
  }

  #grant(c: Call) {
    const [scheme = '', credentials = ''] = (c.req.header('authorization') ?? '').split(' ');
    const token = /basic/i.test(scheme) ? atob(credentials).replace('x-access-token:', '') : credentials;
    const grant = this.tokens.get(token);
    return grant && this.installations.has(grant.installationId) ? grant : refuse(401, 'Bad credentials');
  }

  #visibleRepos({ installationId, repositoryIds }: Grant) {
    return this.repos.filter(
      (repo) => repo.installationId === installationId && (repositoryIds?.includes(repo.id) ?? true),
    );
  }

  #repo(c: Call, name: string) {
    return found(this.#visibleRepos(this.#grant(c)).find((repo) => repo.name === name));
  }

  #routes() {
    const api: Api = new Hono();
    api.use(validateRequests);
    api.use(async (c, next) => {
      const line = `${c.req.method} ${c.req.path}`;
      const isMutation = line === 'POST /graphql' && /^\s*mutation/.test((await c.req.json()).query);
      await next();
      const isWrite = isMutation || (c.req.method !== 'GET' && c.req.path.startsWith('/repos/'));
      this.requests.push({ line, isWrite, status: c.res.status, at: Date.now() });
    });
    api.use(injectFaults(this.faults));
    appRoutes(api, this);

    api.post('/graphql', async (c) => {
      this.#grant(c);
      const { query, variables } = await c.req.json();
      return c.json(answerGraphql(this, query, variables));
    });
    api.get('/user', (c) => c.json(this.#grant(c).user ?? refuse(403, 'Resource not accessible by integration')));
    api.get('/rate_limit', (c) => {
      this.#grant(c);
      return c.json({ resources: { core: found(this.rateLimit) } });
    });
    api.get('/installation/repositories', etag(), (c) =>
      c.json({ repositories: paged(c, this.#visibleRepos(this.#grant(c))) }),
    );

    const inRepo: Api = new Hono();
    inRepo.use(async (c, next) => {
      c.set('grant', this.#grant(c));
      c.set('repo', this.#repo(c, c.req.param('name')!));
      const path = c.req.path.split('/').slice(4).join('/');
      if (!c.var.repo.hasPulls && path.startsWith('pulls')) refuse(404, 'Not Found');
      if (!c.var.repo.hasIssues && path === 'issues') refuse(410, 'Issues are disabled for this repo');
      await next();
    });
    inRepo.get('*', etag());
    inRepo.get('/', (c) => c.json(c.var.repo));
    checkRoutes(inRepo);
    commentRoutes(inRepo);
    issueRoutes(inRepo);
    pullRoutes(inRepo);
    api.route('/repos/:owner/:name', inRepo);

    api.all('/:owner/:name{[^/]+\\.git}/*', (c) =>
      serveGit(c, this.#repo(c, c.req.param('name').slice(0, -4)).dir, c.req.path.replace(/^.*?\.git/, '')),
    );
    api.notFound((c) => c.json({ message: 'Not Found' }, 404));
    return api;
  }
}
