import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchRanges, shownRanges } from '../../src/adapters/github/anchors.ts';
import { asRateLimit } from '../../src/adapters/github/errors.ts';
import { githubHosts } from '../../src/adapters/github/hosts.ts';
import { parseCommands } from '../../src/jobs/commands/parse.ts';
import { changeOf } from '../support/checks.ts';
import { filler } from '../support/fixtures.ts';
import { Repo } from '../support/repo.ts';

const commandsIn = (body: string) => parseCommands(body, ['review']).map(({ args }) => args);

test.each([
  ['/review', ['']],
  ['Thanks!\r\n  /REVIEW Full  \r\nmore', ['Full']],
  ['> /review\n\n/review help', ['help']],
  ['/review dismiss `a1b2c3d4` it is *safe* <!-- hidden -->', ['dismiss `a1b2c3d4` it is *safe*']],
  ['<details>\n\n/review full\n\n</details>\n\n/review', ['']],
  ['/review\n/review', ['']],
])('%j holds %j', (body, args) => {
  expect(commandsIn(body)).toEqual(args);
});

test.each([
  'please /review',
  '/reviewer',
  '/review/path',
  '`/review`',
  '\\/review',
  '> quoted\n/review',
  '- step\n  /review',
  'a `span\n/review\nof code`',
  'text <!-- hidden\n/review\n--> text',
  'text <code>\n/review\n</code>',
  '<div><!--\n\n/review\n\n--></div>',
])('%j holds no command', (body) => {
  expect(commandsIn(body)).toEqual([]);
});

test('a command inside any nesting of quotes, code and HTML comments does nothing', () => {
  const wrappers = [
    (text) => text.replace(/^/gm, '> '),
    (text) => text.replace(/^/gm, '    '),
    (text) => `${'`'.repeat(text.length)}\n${text}\n${'`'.repeat(text.length)}`,
    (text) => `<!--\n\n${text.replaceAll('-->', '')}\n\n-->`,
    (text) => `<blockquote>\n\n${text}\n\n</blockquote>`,
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...wrappers), { minLength: 1, maxLength: 4 }), (layers) => {
      const hidden = layers.reduce((text, wrap) => wrap(text), '/review full');
      expect(commandsIn(`Before\n\n${hidden}\n\n/review help`)).toEqual(['help']);
    }),
  );
});

test('the ranges that we comment on are those that git shows', async () => {
  const base = filler(60).split('\n');
  const edits = fc.dictionary(fc.integer({ min: 0, max: 50 }).map(String), fc.constantFrom('', 'new\n', 'one\ntwo\n'), {
    minKeys: 1,
  });
  const repo = new Repo({ 'a.py': base.join('\n') });
  for (const edit of fc.sample(edits, 25)) {
    const head = base
      .slice(0, -1)
      .map((line, index) => edit[index] ?? `${line}\n`)
      .join('');
    repo.write({ 'a.py': head });
    const { files } = await changeOf({ base: { 'a.py': base.join('\n') }, head: { 'a.py': head } });
    expect(shownRanges(files[0])).toEqual(patchRanges(repo.git('diff')));
  }
});

test.each([
  [{}, 'https://api.github.com', 'https://github.com'],
  [{ GHE_HOST: 'git.example.com' }, 'https://git.example.com/api/v3', 'https://git.example.com'],
  [{ GITHUB_API_URL: 'https://git.example.com/api/v3/' }, 'https://git.example.com/api/v3', 'https://git.example.com'],
  [{ GITHUB_SERVER_URL: 'https://acme.ghe.com' }, 'https://api.acme.ghe.com', 'https://acme.ghe.com'],
])('%j points at %s', (env, apiUrl, serverUrl) => {
  expect(githubHosts(env)).toEqual({ apiUrl, serverUrl });
});

test.each([
  [403, 'You have exceeded a secondary rate limit', {}, 60_000],
  [429, 'Too many', { 'retry-after': '7', 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '99' }, 7000],
  [403, 'Resource not accessible by integration', { 'x-ratelimit-remaining': '12' }, undefined],
])('%i "%s" with %j means waiting %s ms', (status, message, headers, waitMs) => {
  expect(asRateLimit(Object.assign(new Error(message), { status, response: { headers } }), 0)?.at.getTime()).toBe(
    waitMs,
  );
});
