import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { onTestFinished } from 'vitest';
import { validateRequests } from '../stand-in/validation.ts';
import { barePath } from '../support/ai-tools.ts';
import { proofmark } from '../support/cli.ts';
import { conflict } from '../support/fixtures.ts';
import { type Files, Repo } from '../support/repo.ts';

/** A hole that a rule finds and can fix. */
export const INJECTION = `const { exec } = require('node:child_process');
app.get('/', (req, res) => {
  exec(\`ls \${req.query.dir}\`, (error, out) => res.json(out));
});
`;

export const SHOP = {
  'src/run.js': INJECTION,
  'src/merge.py': conflict(),
  'src/total.py': 'def total(rows):\n    return sum(rows[1:])\n',
};

export function project(files: Files = SHOP, env = {}) {
  const repo = new Repo(files);
  const PATH = barePath();
  const read = (...path: string[]) => readFileSync(join(repo.dir, ...path), 'utf8');
  return {
    repo,
    read,
    json: (...path: string[]) => JSON.parse(read(...path)),
    jsonLines: (...path: string[]) =>
      read(...path)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    discover: (...args: string[]) =>
      proofmark(repo.dir, ['discover', '--format=json', ...args], { env: { PATH, ...env } }),
  };
}

/** Serves `api` on loopback until the test ends, and returns its address. */
export async function listen(api: Hono) {
  const server = serve({ fetch: api.fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false });
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** The issues of `acme/shop`, as a person's token sees them. */
export async function tracker() {
  const state = {
    issues: [] as { number: number; title: string; body: string }[],
    isPrivate: false,
    losesReply: false,
  };
  const api = new Hono()
    .use(validateRequests)
    .basePath('/repos/acme/shop')
    .get('/', (c) => c.json({ private: state.isPrivate }))
    .get('/issues', (c) => c.json(c.req.query('state') === 'all' ? state.issues : []))
    .get('/issues/:number', (c) => {
      const issue = state.issues[Number(c.req.param('number')) - 1];
      return issue ? c.json(issue) : c.json({ message: 'Not Found' }, 404);
    })
    .post('/issues', async (c) => {
      const issue = { ...(await c.req.json()), number: state.issues.length + 1 };
      state.issues.push(issue);
      return state.losesReply ? c.json({ message: 'Bad Gateway' }, 502) : c.json(issue, 201);
    });
  const url = await listen(api);
  return Object.assign(state, { url, env: { GITHUB_API_URL: url, GITHUB_SERVER_URL: url, GITHUB_TOKEN: 'made-up' } });
}
