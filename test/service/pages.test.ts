import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { conflict, fakeToken, filler } from '../support/fixtures.ts';
import { reported } from '../support/model-server.ts';
import { until } from '../support/service.ts';
import { useModel } from '../support/use-model.ts';
import { useStack } from '../support/use-stack.ts';

const TOKEN = 'an-operator-token-for-tests';
const PUBLIC_URL = 'https://review.example.com';
const HOSTILE = '<img src=x onerror=alert(1)>';

const server = useModel();
const stack = useStack(() => ({ ...server.env(), PROOFMARK_PUBLIC_URL: PUBLIC_URL, PROOFMARK_OPERATOR_TOKEN: TOKEN }));
const signedIn = { authorization: `Bearer ${TOKEN}` };
let runUrl: string;

beforeAll(async () => {
  const flagged = reported({ falsePositive: true, falsePositiveReason: 'The caller passes a count from zero.' });
  server.answer = ({ role }) => ({ findings: role === 'security' ? [flagged] : [] });
  const pull = await stack.github.createRepo().openPull({
    'app.py': filler(3),
    'docs/limits.txt': filler(3) + conflict(HOSTILE, 'RETRIES = 5'),
    'samples/merge.txt': conflict(),
    'deploy.env': `TOKEN=${fakeToken()}\nPASSWORD=of-no-known-shape\n`,
  });
  await stack.settled();
  await pull.reply(
    pull.inline.find(({ path }) => path.startsWith('samples')),
    '/review dismiss It is a sample.',
  );
  await stack.settled();
  runUrl = pull.check.details_url.replace(PUBLIC_URL, stack.service.url);
  await stack.query(`insert into findings (repository_id, number, id, check_id, rule, file, line, end_line, severity, confidence,
      description, suggestion, status, fingerprint, neighbours, present, created_at)
    select ${pull.repo.id}, 99, n, 'code', (array['security/sql-injection', 'model/api'])[n % 2 + 1], 'a', 1, 1,
      (array['high', 'medium', 'low'])[n % 3 + 1], 'high', '', '', case when n % 10 in (1, 3, 4, 5) then 'dismissed' else 'fixed' end,
      '', '{}', false, now() - (n * n % 29) * interval '1 day' from generate_series(1, 100) n`);
});

test("a run's page shows findings, code, reasons and costs as text, and no secret", async () => {
  const response = await fetch(runUrl);
  const page = await response.text();
  expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'; style-src 'sha256-/);
  for (const part of [
    'Failed: ',
    '&lt;img src=x',
    'By maintainer: It is a sample.',
    'The caller passes a count',
    '>120<',
  ])
    expect(page).toContain(part);
  for (const part of [HOSTILE, fakeToken(), 'of-no-known-shape']) expect(page).not.toContain(part);
  for (const wrong of ['1', crypto.randomUUID()])
    expect((await fetch(`${stack.service.url}/runs/${wrong}`)).status).toBe(404);
});

test('the overview needs the token, refuses a form from elsewhere, and is off without a token', async () => {
  const url = `${stack.service.url}/overview`;
  expect((await fetch(url, { headers: { authorization: 'Bearer wrong' } })).status).toBe(401);
  expect(await (await fetch(url, { headers: signedIn })).text()).toMatch(
    /model\/api<\/code><\/td>(?:<td[^>]*>(?:50|20|30|0)<\/td>){4}.*40%/,
  );
  expect(
    (await fetch(url, { method: 'POST', headers: signedIn, body: new URLSearchParams({ retry: '1', token: 'guess' }) }))
      .status,
  ).toBe(403);
  const plain = await stack.startService('web', { PROOFMARK_OPERATOR_TOKEN: undefined });
  expect((await fetch(`${plain.url}/overview`, { headers: signedIn })).status).toBe(404);
});

const executablePath = execFileSync('sh', ['-c', 'command -v chromium chromium-browser google-chrome || true'])
  .toString()
  .split('\n')[0];

// `SCREENSHOTS=folder` keeps a picture of each page.
describe.skipIf(!executablePath && !process.env.CI)('in Chromium', () => {
  let browser;
  let stuck;
  beforeAll(async () => {
    if (!executablePath) throw new Error('The page tests need Chromium on the PATH.');
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    stack.github.faults.push({ on: /^GET \/repos/, status: 503, times: Number.POSITIVE_INFINITY });
    stuck = await stack.github.createRepo().openPull({ 'a.txt': filler(1) });
    await stack.settled();
  });
  afterAll(() => browser?.close());

  async function open(url, options = {}) {
    const context = await browser.newContext({ httpCredentials: { username: 'me', password: TOKEN }, ...options });
    const page = await context.newPage();
    const complaints: string[] = [];
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
    await page.goto(url);
    return Object.assign(page, { complaints });
  }

  test.each([
    ['run', 'light', 1100],
    ['run', 'dark', 375],
    ['overview', 'dark', 1100],
    ['overview', 'light', 375],
  ])('the %s page, %s and %i wide, is styled, fits and is accessible', async (name, colorScheme, width) => {
    const page = await open(name === 'run' ? runUrl : `${stack.service.url}/overview`, {
      colorScheme,
      viewport: { width, height: 800 },
    });
    expect(page.complaints).toEqual([]);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
    const layout = await page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      document.documentElement.scrollWidth,
    ]);
    expect(layout).toEqual([colorScheme === 'dark' ? 'rgb(15, 19, 25)' : 'rgb(255, 255, 255)', width]);
    // The default mode loads axe into a second page too, which only a page with frames needs.
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.map(({ id }) => id)).toEqual([]);
  });

  test('a failed job is retried with the keyboard alone', async () => {
    const page = await open(`${stack.service.url}/overview`);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await until(() => stuck.check?.conclusion)).toBe('success');
  });
});
