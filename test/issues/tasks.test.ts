import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRemote, remotePath } from '../../src/adapters/git/origin.ts';
import { tasksSchema } from '../../src/core/config/tasks.ts';
import { readChecklist } from '../../src/features/tasks/checklist.ts';
import { tasksFromJson } from '../../src/features/tasks/from-json.ts';
import { issueOfBranch, linksInPulls } from '../../src/features/tasks/pull-links.ts';
import { rankTasks } from '../../src/features/tasks/rank.ts';
import { shortLabel } from '../../src/features/tasks/render.ts';
import { daysAgo } from '../support/issues.ts';

const task = (labels: string[], fields = {}) => ({
  id: '1',
  key: '1',
  title: 'Task',
  body: '',
  labels,
  source: 'github',
  url: null,
  ...fields,
});
const rank = (tasks, filter = 'all', weights = {}) =>
  rankTasks(tasks, { filter, ...tasksSchema.parse({ weights }) }).free;

test.each([
  [['critical'], 100],
  [['P0', 'priority: critical'], 100],
  [['priority/high'], 50],
  [['HighPriority', 'security', 'quick win'], 110],
  [['p1', 'size/S'], 70],
  [['highlighting', 'p10', 'insecurity', 'smallest', 'non-critical', 'effort: high', 'high contrast'], 0],
])('%j scores %i', (labels, score) => {
  expect(rank([task(labels)])[0].score).toBe(score);
});

test('a bug scores once it is over 30 days old; weights are config, and each has its reason', () => {
  const aged = (days: number, label: string) => task([label, 'P1'], { createdAt: new Date(daysAgo(days)) });
  const ranked = rank([aged(29, 'bug'), aged(31, 'Type: Bug'), aged(31, 'not a bug')], 'all', { high: 5 });
  expect(ranked.map(({ score }) => score)).toEqual([15, 5, 5]);
  expect(ranked[0].reasons).toEqual(['high (P1) +5', 'bug over 30 days old +10']);
});

test('filters match whole words, and ties keep their order', () => {
  const labels = [
    'fix',
    'debugger',
    "won't fix",
    'kind/bug',
    'Errors',
    'defect',
    'CVE',
    'vulnerability',
    'feature-request',
    'improvement',
  ];
  const matching = (filter: string) =>
    rank(
      labels.map((label) => task([label])),
      filter,
    ).flatMap((found) => found.labels);
  expect(matching('bugs')).toEqual(['fix', 'kind/bug', 'Errors', 'defect']);
  expect(matching('security')).toEqual(['CVE', 'vulnerability']);
  expect(matching('features')).toEqual(['feature-request', 'improvement']);
});

test('a short label is never over 30 characters, and splits no character', () => {
  fc.assert(
    fc.property(fc.nat(), fc.string({ unit: 'binary', maxLength: 60 }), (id, title) => {
      const label = shortLabel(task([], { id: String(id), title }));
      expect([label.length <= 30, label.isWellFormed()]).toEqual([true, true]);
    }),
    { seed: 1 },
  );
});

test('a branch names an issue by its last number, unless that is a version', () => {
  for (const branch of ['fix-12', 'fix/login-12', 'issue-12', 'me/gh-12', 'fix/node-crash-12'])
    expect([branch, issueOfBranch(branch)]).toEqual([branch, 12]);
  const others = [
    'release-2026',
    'node-22',
    'chore/upgrade-node-22',
    'patch-1',
    'notes-2026-01-15',
    'v1.2-3',
    'python-3-12',
    'fix12',
    '12',
    'dependabot/npm/checkout-4',
  ];
  for (const branch of others) expect([branch, issueOfBranch(branch)]).toEqual([branch, undefined]);
});

test.each([
  [
    'github',
    'Closes #1, FIXED: #2 and resolves acme/Shop#3\r\n**Fixes** https://github.com/acme/shop/issues/4',
    [1, 2, 3, 4],
  ],
  ['github', 'Fixes #1, #2. See #3. Prefixes #4. Fixes other/shop#5. Fixes #6x', [1]],
  ['github', '<!-- Fixes #1 -->\n`fixes #2`\n```\nfixes #3\n```', []],
  ['gitlab', 'Implements #1, #2 and #3. Closing https://gitlab.com/acme/shop/-/issues/4', [1, 2, 3, 4]],
])('on %s, %j closes %j', (host, body, issues) => {
  expect([...linksInPulls([{ number: 9, title: '', body, branch: 'work' }], 'acme/shop', host).keys()]).toEqual(issues);
});

test('a remote is read in each form that git takes', () => {
  const forms = [
    'https://me:pw@github.com/acme/shop.git',
    'git@github.com:acme/shop.git',
    'ssh://git@GitHub.com:22/acme/shop/',
  ];
  for (const form of forms) expect(parseRemote(form)).toEqual({ host: 'github.com', path: 'acme/shop' });
  for (const form of ['/srv/git/shop', '../shop', 'file:///srv/shop', 'shop', 'acme/..', 'a/b?c', ''])
    expect(parseRemote(form)).toBeUndefined();
  fc.assert(
    fc.property(fc.string(), (text) => /^(?:[\w.-]+\/)+[\w.-]+$/.test(parseRemote(text)?.path ?? 'a/b')),
    { seed: 1 },
  );
});

test('a remote on another server is refused until the user names that server', () => {
  const pathOn = (host: string, server?: string, path = 'acme/shop') =>
    remotePath({ host, path }, 'github.com', 'GITHUB_SERVER_URL', server);
  expect(() => pathOn('git.example.com')).toThrow('Set GITHUB_SERVER_URL');
  expect([pathOn('git.example.com', 'https://git.example.com'), pathOn('github.com-work')]).toEqual([
    'acme/shop',
    'acme/shop',
  ]);
  expect(pathOn('example.com', 'https://example.com/git/', 'git/acme/shop')).toBe('acme/shop');
});

test('a checklist gives its unchecked boxes, with their details and tags', () => {
  const text = [
    ...[
      '## High priority',
      '- [ ] Mend the till #bug (small)',
      '  It jams.',
      '  - [ ] Order [parts](https://example.com/p0)',
    ],
    ...[
      '- [x] Done',
      '- [X] Also done',
      '- No box',
      '- [ ]',
      '',
      '## Later',
      '1. [ ] Paint it (if there is high demand)',
    ],
    ...['```', '- [ ] In a fence', '```', '<!--', '- [ ] Hidden', '-->', '*\u00a0[\u00a0]\u00a0[P0] Last'],
  ].join('\n');
  expect(readChecklist('TODO.md', text)).toMatchObject([
    {
      title: 'Mend the till #bug (small)',
      body: 'It jams.\n- [ ] Order [parts](https://example.com/p0)',
      labels: ['bug', 'small', 'High priority'],
      line: 2,
    },
    { title: 'Order [parts](https://example.com/p0)', labels: ['High priority'] },
    { title: 'Paint it (if there is high demand)', labels: [] },
    { title: '[P0] Last', labels: ['P0'] },
  ]);
});

test('a box keeps its id in any order, and equal boxes under different headings keep theirs', () => {
  const idsOf = (lines: string[]) =>
    Object.fromEntries(readChecklist('TODO.md', lines.join('\n')).map(({ body, title, id }) => [body || title, id]));
  const boxes = fc.uniqueArray(fc.stringMatching(/^[a-z]{1,8}$/)).map((words) => words.map((word) => `- [ ] ${word}`));
  fc.assert(
    fc.property(boxes, (lines) => {
      expect(idsOf(lines.toReversed())).toEqual(idsOf(lines));
      expect(new Set(Object.values(idsOf(lines))).size).toBe(lines.length);
    }),
    { seed: 1 },
  );
  const [till, cart] = ['# Till\n- [ ] Test\n  till', '# Cart\n- [ ] Test\n  cart'];
  const ids = idsOf([till, cart]);
  expect(ids.till).not.toBe(ids.cart);
  expect(idsOf([cart, till.replace('[ ]', '[x]')])).toEqual({ cart: ids.cart });
});

test("other tools' JSON is read under its usual names", () => {
  const read = (data) =>
    tasksFromJson(typeof data === 'string' ? data : JSON.stringify(data), 'command', 'the command');
  expect(
    read([
      { id: 'I_kw', number: 7, title: 'A', labels: [{ name: 'bug' }], assignees: [{ login: 'me' }] },
      { title: 'B', state: 'CLOSED' },
    ]),
  ).toMatchObject([{ id: '7', labels: ['bug'], taken: { reason: 'assigned to me' } }]);
  expect(
    read({
      issues: [{ key: 'SHOP-1', fields: { summary: 'A', priority: { name: 'High' }, assignee: null, created: null } }],
    }),
  ).toMatchObject([{ id: 'SHOP-1', title: 'A', labels: ['priority: High'], taken: undefined, createdAt: undefined }]);
  expect(read('{"id":1,"title":"A"}\n{"id":2,"title":"B"}\n')).toHaveLength(2);
  expect(() => read([{ id: 1 }])).toThrow('Task 1 from the command has no "title"');
  expect(() =>
    read([
      { id: 1, title: 'A' },
      { id: 1, title: 'B' },
    ]),
  ).toThrow('have the id "1"');
  expect(() => read('Oops')).toThrow('Expected JSON');
  fc.assert(
    fc.property(fc.json(), (json) => {
      try {
        return read(json).every(({ id, title }) => id && title);
      } catch (error) {
        return error.name === 'UserError';
      }
    }),
    { seed: 1 },
  );
});
