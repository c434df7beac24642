import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { GitHub } from '../stand-in/github.ts';
import { BOT, STRANGER } from '../stand-in/state.ts';
import { conflict } from '../support/fixtures.ts';
import { PrivateNetwork } from '../support/private-network.ts';
import { tempDir } from '../support/repo.ts';
import { ServiceProcess, until } from '../support/service.ts';
import { createDatabase } from '../support/stack.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

const ALLOW_LIST = 'The acme organization has an IP allow list enabled, and your address is not on it';

test('serve reviews through the proxy and the CA of its .env, on a clock that is five minutes fast', async () => {
  const [network, github] = await Promise.all([new PrivateNetwork().start(), new GitHub().start()]);
  github.clockOffsetMs = -300_000;
  const url = await network.expose('git.corp.test', github.url);
  const cwd = tempDir();
  const lines = Object.entries(network.env).map(([name, value]) => `${name}=${value}`);
  writeFileSync(join(cwd, '.env'), lines.join('\n'));
  const DATABASE_URL = await createDatabase(inject('postgresUrl'), 'migrated');
  const env = { ...github.env, GITHUB_API_URL: url, GITHUB_SERVER_URL: url, DATABASE_URL };
  const service = new ServiceProcess({ ...env, PROOFMARK_SWEEP_SECONDS: '0' }, { cwd });
  onTestFinished(async () => {
    await service.stop();
    network.stop();
    await github.stop();
  });
  await service.ready();
  github.webhookUrl = () => service.webhookUrl;

  const pull = await github.createRepo().openPull({ 'a.py': conflict() });
  expect(await until(() => pull.check?.conclusion)).toBe('failure');
  expect(service.log).toContain('https goes through the proxy');
  expect(service.log).not.toMatch(/w0rd|the job failed/);
});

test("a renamed App knows its own comments, and not those of a person or of its old name's new owner", async () => {
  const repo = stack.github.createRepo();
  const pull = await repo.openPull({ 'a.py': conflict() });
  await stack.settled();
  await pull.push({ 'b.py': conflict() });
  await stack.settled();

  const { login } = BOT;
  onTestFinished(() => {
    [BOT.login, stack.github.slug] = [login, 'proofmark'];
  });
  [BOT.login, stack.github.slug] = ['reviewer[bot]', 'reviewer'];
  // The summary is stored but its answer is lost, so only recognising it stops a second one.
  stack.github.faults.push({ on: /^POST .*\/issues\/\d+\/comments$/, status: 502, afterWork: true });
  const body = '<!-- proofmark:summary -->\nAll good';
  let forged: { body: string }[] = [];
  stack.github.faults.push({ on: /^POST .*\/check-runs$/, run: () => until(() => forged.length) });
  const next = await repo.openPull({ 'c.py': conflict() });
  forged = [STRANGER, { ...BOT, id: 901, login }].map((user) => next.addComment(body, user));
  await stack.settled();
  expect(stack.github.faults[0].times).toBe(0);
  expect(next.botComments).toHaveLength(1);
  expect(forged.map((comment) => comment.body)).toEqual([body, body]);
});

test.each([
  ['a token', /access_tokens$/, 'Forbidden by a policy of the enterprise'],
  ['a request', /^POST .*\/check-runs$/, ALLOW_LIST],
])("a 403 on %s logs GitHub's reason, and the review waits for as long as it lasts", async (_, on, message) => {
  stack.github.faults.push({ on, status: 403, message, times: 6 });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  expect(stack.service.log).toContain(message);
  expect(pull.check.conclusion).toBe('failure');
  expect(pull.check.output.summary).not.toContain('gave up');
});

test('the job of a suspended installation is dropped, with the reason', async () => {
  const message = 'This installation has been suspended';
  stack.github.faults.push({ on: /access_tokens$/, status: 403, message, times: Number.POSITIVE_INFINITY });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  expect([pull.checks, stack.service.log]).toEqual([[], expect.stringContaining(message)]);
});
