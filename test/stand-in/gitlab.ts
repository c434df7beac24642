import { once } from 'node:events';
import { serve } from '@hono/node-server';
import { type Context, Hono } from 'hono';

/** One private project, `group/team/shop`, on a GitLab on loopback. */
export class GitLab {
  readonly token = 'made-up-token';
  readonly user = { id: 7, username: 'contributor' };
  readonly issues: { iid: number; state: string; assignees: object[]; [field: string]: unknown }[] = [];
  readonly mergeRequests: object[] = [];
  url = '';
  #server;

  addIssue(fields = {}) {
    const iid = this.issues.length + 1;
    const web_url = `${this.url}/group/team/shop/-/issues/${iid}`;
    this.issues.push({
      iid,
      title: `Issue ${iid}`,
      description: null,
      state: 'opened',
      labels: [],
      assignees: [],
      web_url,
      ...fields,
    });
    return this.issues.at(-1)!;
  }

  get env() {
    return { GITLAB_URL: this.url, GITLAB_TOKEN: this.token };
  }

  async start() {
    const page = (c: Context, items: unknown[]) => {
      const [number, size] = [Number(c.req.query('page') ?? 1), Math.min(Number(c.req.query('per_page') ?? 20), 100)];
      c.header('x-next-page', number * size < items.length ? String(number + 1) : '');
      return c.json(items.slice((number - 1) * size, number * size));
    };
    const issueOf = (c: Context) => this.issues[Number(c.req.param('iid')) - 1]!;
    const api = new Hono().basePath('/api/v4');
    api.get('/user', (c) => (c.req.header('private-token') === this.token ? c.json(this.user) : c.json({}, 401)));
    api.use('/projects/:id/*', async (c, next) =>
      c.req.header('private-token') === this.token && c.req.param('id') === 'group/team/shop'
        ? next()
        : c.json({}, 404),
    );
    api.get('/projects/:id/issues', (c) =>
      page(c, this.issues.filter(({ state }) => state === (c.req.query('state') ?? state)).reverse()),
    );
    api.get('/projects/:id/merge_requests', (c) => page(c, this.mergeRequests));
    api.get('/projects/:id/issues/:iid', (c) => c.json(issueOf(c)));
    api.put('/projects/:id/issues/:iid', async (c) => {
      const { assignee_ids } = await c.req.json();
      return c.json(Object.assign(issueOf(c), { assignees: assignee_ids.includes(this.user.id) ? [this.user] : [] }));
    });
    this.#server = serve({ fetch: api.fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false });
    await once(this.#server, 'listening');
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  async stop() {
    this.#server.closeAllConnections();
    await once(this.#server.close(), 'close');
  }
}
