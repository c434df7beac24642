import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, inject, test } from 'vitest';
import { INSTALLATION } from '../stand-in/github.ts';
import { CONFIG, conflict, filler } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

function expectToldOnce(pull) {
  expect(pull.checks).toMatchObject([{ status: 'completed', conclusion: 'failure' }]);
  expect([pull.reviews.length, pull.summaries.length]).toEqual([1, 1]);
}

// First, as the service remembers its own account once `/app` has confirmed it.
test('a server without the optional parts of the API still gets its review, and the fix is marked', async () => {
  const times = Number.POSITIVE_INFINITY;
  stack.github.faults.push(
    { on: /^GET .*\/(?:app$|check-runs)|\/permission$/, status: 404, times },
    { on: /graphql/, status: 200, times },
  );
  const pull = await stack.github
    .createRepo({ [CONFIG]: 'max-comments: 1\n' })
    .openPull({ 'a.py': conflict() + conflict('b = 1') });
  await stack.settled();
  expectToldOnce(pull);
  expect([pull.check.annotations.length, pull.check.output.summary.includes('gave up')]).toEqual([1, false]);
  await pull.push({ 'a.py': filler(1) });
  await stack.settled();
  expect([pull.check.conclusion, pull.inline[0].body]).toEqual(['success', expect.stringContaining('Fixed')]);
});

test.each([
  ['creating the check run', /^POST .*\/check-runs$/],
  ['posting the review', /^POST .*\/reviews$/],
  ['posting the summary', /^POST .*\/comments$/],
  ['completing the check run', /^PATCH .*\/check-runs/],
])('a 502 after GitHub stored the write repeats nothing: %s', async (_, on) => {
  stack.github.faults.push({ on, status: 502, afterWork: true });
  const many = Array.from({ length: 75 }, (_, index) => conflict(`a = ${index}`)).join('');
  const pull = await stack.github.createRepo().openPull({ 'a.py': many });
  await stack.settled();
  expect(stack.github.faults[0].times).toBe(0);
  expectToldOnce(pull);
  expect([pull.inline.length, pull.check.annotations.length]).toEqual([20, 55]);
});

test('a failed fetch, a failed read and a revoked token are all got over', async () => {
  stack.github.faults.push(
    { on: /git-upload-pack/, status: 500 },
    { on: /^GET .*\/pulls\/1$/, status: 503 },
    { on: /^POST .*\/check-runs$/, run: () => stack.github.tokens.clear() },
  );
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  expectToldOnce(pull);
});

test.each([
  [429, () => ({ 'retry-after': '2' })],
  [403, () => ({ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.ceil(Date.now() / 1000) + 3) })],
])('after a rate limit by %i, nothing is asked until its time', async (status, headersNow) => {
  const headers = headersNow();
  stack.github.faults.push({ on: /^GET .*\/pulls\/1$/, status, headers });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled({ hurry: false });
  const limited = stack.github.requests.findIndex((request) => request.status === status);
  const [refused, next] = stack.github.requests.slice(limited);
  expect(next.at).toBeGreaterThanOrEqual(Number(headers['x-ratelimit-reset'] ?? 0) * 1000 || refused.at + 2000);
  expectToldOnce(pull);
});

test('when the job gives up, the check is incomplete and says why; /review then finishes it', async () => {
  stack.github.faults.push({ on: /\.git\//, status: 500, times: Number.POSITIVE_INFINITY });
  const pull = await stack.github.createRepo().openPull({ 'a.py': filler(1) });
  await stack.settled();
  expect(pull.checks).toMatchObject([{ status: 'completed', conclusion: 'action_required' }]);
  expect(pull.check.output.summary).toMatch(/gave up after several attempts: git fetch failed.*500/);

  stack.github.faults.length = 0;
  await pull.comment('/review');
  await stack.settled();
  expect(pull.check.conclusion).toBe('success');
});

test('when comments cannot be posted at all, the check carries the findings and a later push posts them', async () => {
  stack.github.faults.push({ on: /^POST .*\/reviews$/, status: 500, times: Number.POSITIVE_INFINITY });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  expect(pull.checks).toMatchObject([{ conclusion: 'failure', annotations: [{ path: 'a.py' }] }]);
  stack.github.faults.length = 0;
  await pull.push({ 'b.py': filler(1) });
  await stack.settled();
  expectToldOnce(pull);
});

test('a command that GitHub refuses gets a reply, and holds up no review', async () => {
  stack.github.faults.push({ on: /^GET .*\/issues$/, status: 410, message: 'Issues are disabled', times: 99 });
  const pull = await stack.github.createRepo().openPull({ 'a.py': filler(1) });
  await pull.comment('/tasks');
  await pull.push({ 'a.py': filler(2) });
  await stack.settled();
  expect(pull.check.conclusion).toBe('success');
  expect(pull.replies).toMatchObject([{ body: expect.stringContaining('Issues are disabled') }]);
});

test('a long outage of GitHub is waited out, not given up on', async () => {
  stack.github.faults.push({ on: /^GET \/repos/, status: 503, times: 6 });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  expectToldOnce(pull);
});

test('a damaged git cache is fetched afresh', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': filler(1) });
  await stack.settled();
  const packs = join(stack.dataDir, 'repositories', String(INSTALLATION), `${pull.repo.id}.git`, 'objects', 'pack');
  for (const name of readdirSync(packs).filter((file) => file.endsWith('.pack'))) {
    chmodSync(join(packs, name), 0o600);
    writeFileSync(join(packs, name), 'garbage');
  }
  await pull.push({ 'a.py': conflict() });
  await stack.settled();
  expectToldOnce(pull);
});

test('with the database down a webhook gets a 5xx, and its redelivery is reviewed', async () => {
  const admin = new pg.Client(inject('postgresUrl'));
  await admin.connect();
  const name = new URL(stack.env.DATABASE_URL).pathname.slice(1);
  const pull = stack.github.createRepo().createPull({ 'a.py': conflict() });

  await admin.query(`alter database ${name} allow_connections false`);
  await admin.query('select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = $1', [name]);
  const failed = await pull.announce('opened');
  const ready = await fetch(`${stack.service.url}/readyz`);
  await admin.query(`alter database ${name} allow_connections true`);
  await admin.end();
  expect([failed.statusCode, ready.status]).toEqual([503, 503]);

  expect((await stack.github.redeliver(failed)).statusCode).toBe(202);
  await stack.settled();
  expectToldOnce(pull);
});
