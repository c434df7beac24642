import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { isRunning } from '../../src/adapters/db/embedded/process.ts';
import { GitHub } from '../stand-in/github.ts';
import { proofmark } from '../support/cli.ts';
import { conflict } from '../support/fixtures.ts';
import { tempDir, writeFiles } from '../support/repo.ts';
import { ServiceProcess, until } from '../support/service.ts';
import { createDatabase } from '../support/stack.ts';

const github = new GitHub();
const started: ServiceProcess[] = [];
beforeAll(() => github.start());
afterEach(() => Promise.all(started.splice(0).map((service) => service.stop())));
afterAll(() => github.stop());

async function serve(env, options = {}) {
  const service = new ServiceProcess({ GITHUB_API_URL: github.url, GITHUB_SERVER_URL: github.url, ...env }, options);
  started.push(service);
  github.webhookUrl = () => service.webhookUrl;
  return service.ready();
}

const postgresPid = (dataDir) => Number.parseInt(readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8'), 10);

test('from nothing: the one-time link registers the App, which then reviews, and all of it survives kill -9', async () => {
  // Like a home folder, a temporary one is closed to other users, such as the one that Postgres runs as under root.
  const env = { PROOFMARK_DATA_DIR: join(tempDir(), 'my data') };
  const service = await serve(env);
  expect((await github.deliver('ping', {})).statusCode).toBe(503);
  expect((await fetch(`${service.url}/setup`)).status).toBe(403);
  expect((await fetch(`${service.url}/setup/callback?code=x&state=guess`)).status).toBe(403);

  const page = await (await fetch(`${service.setupUrl}&organization=acme&address=https://review.example.com`)).text();
  const manifest = JSON.parse(/name="manifest" value="(.*?)"/.exec(page)[1].replaceAll('&quot;', '"'));
  expect(manifest).toMatchObject({
    hook_attributes: { url: 'https://review.example.com/api/github/webhooks', active: true },
    default_permissions: { contents: 'read', checks: 'write' },
  });
  const state = /organizations\/acme\/settings\/apps\/new\?state=(\w+)/.exec(page)[1];
  github.manifestCodes.add('one-time');
  expect((await fetch(`${manifest.redirect_url}?code=one-time&state=${state}`)).status).toBe(200);
  expect((await fetch(service.setupUrl)).status).toBe(404);
  expect(statSync(join(env.PROOFMARK_DATA_DIR, 'github-app.json')).mode & 0o777).toBe(0o600);

  const pull = await github.createRepo().openPull({ 'a.py': conflict() });
  await until(() => pull.check?.conclusion);
  const doctor = await proofmark(tempDir(), ['doctor', '--format', 'json'], {
    env: { ...env, GITHUB_API_URL: github.url },
  });
  expect(doctor.json().checks).toContainEqual({
    id: 'database',
    status: 'ok',
    detail: expect.stringMatching(/^Postgres 18/),
  });
  await until(() => service.log.includes('job ended'));

  const firstPid = postgresPid(env.PROOFMARK_DATA_DIR);
  await service.stop('SIGKILL');
  const again = await serve(env);
  expect([again.setupUrl, isRunning(firstPid, 'postgres')]).toEqual([null, false]);
  await pull.reply(pull.inline[0], '/review dismiss known before the crash');
  await until(() => pull.check.conclusion === 'success');

  const secondPid = postgresPid(env.PROOFMARK_DATA_DIR);
  expect(await again.stop()).toBe(0);
  expect(isRunning(secondPid, 'postgres')).toBe(false);
});

test('credentials come from .env too, as Windows saves it; with no secret, no webhook is accepted', async () => {
  const cwd = tempDir();
  const lines = `\ufeffAPP_ID=${github.appId}\r\nPRIVATE_KEY=${btoa(github.privateKey)}\r\nWEBHOOK_SECRET=\r\n`;
  writeFiles(cwd, { '.env': Buffer.from(lines, 'utf16le') });
  const service = await serve({ DATABASE_URL: await createDatabase(inject('postgresUrl')) }, { cwd });
  expect(service.setupUrl).toBeNull();
  expect((await github.deliver('ping', {})).statusCode).toBe(503);
});

test.each([
  [{ WEBHOOK_SECRET: 'development' }, /Choose a real secret/],
  [{ PRIVATE_KEY: 'not a key' }, /PRIVATE_KEY does not hold a private key/],
  [{ APP_ID: '' }, /APP_ID must be set/],
  [{ PORT: 'eighty' }, /^PORT: /],
  [{ GITHUB_API_URL: 'http://github.example.com' }, /must use https/],
])('a bad setting stops the start and is named: %o', async (env, message) => {
  await expect(serve({ ...github.env, ...env })).rejects.toThrow(message);
  expect(await started[0].exited).toBe(2);
});

test('doctor names what the App lacks', async () => {
  const doctor = () => proofmark(tempDir(), ['doctor'], { env: github.env });
  expect(await doctor()).toMatchObject({ code: 0, stdout: expect.stringMatching(/^ok +app /m) });
  github.permissions.checks = 'read';
  github.events.splice(github.events.indexOf('merge_group'), 1);
  expect(await doctor()).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('lacks the permission checks (write), the event merge_group'),
  });
});
