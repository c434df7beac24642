import fc from 'fast-check';
import { expect, test } from 'vitest';
import { triageSchema } from '../../src/core/config/triage.ts';
import { meaningOf } from '../../src/features/triage/label-names.ts';
import { LabelSet } from '../../src/features/triage/label-set.ts';
import { propose } from '../../src/features/triage/propose.ts';
import { findRelated, termsOf } from '../../src/features/triage/related.ts';
import { trainClassifiers, trainedSchema } from '../../src/features/triage/training.ts';

const NAMES = ['bug', 'enhancement', 'question', 'documentation', 'security', 'P0', 'P1', 'size/S', 'size/L'];
const labelSet = (names = NAMES, config = {}, usage?) => new LabelSet(names, triageSchema.parse(config), usage);

async function labelsFor(title: string, body = '', { labels = [] as string[], trained = undefined } = {}) {
  const proposals = await propose({ title, body, labels }, { labels: labelSet(), threshold: 0.8, trained });
  return proposals.map(({ label }) => label);
}

test.each([
  ['bug', ['kind/bug', 'Type: Bug', 'C-bug', '🐛 bug', ':bug: Bug', 'type:bug', 'T-Defect', 'Issue-Bug']],
  ['feature', ['enhancement', 'kind/feature', 'C-feature-request', 'Type: Feature Request']],
  ['documentation', ['docs', 'kind/documentation']],
  ['security', ['security', 'area/security', 'Type: Security']],
  ['critical', ['P0', 'priority/critical-urgent', 'P-critical', 'P0: urgent']],
  ['high', ['priority: high', 'High Priority', 'p1', 'priority/P1']],
  ['small', ['size/S', 'effort: low', 'Size: Small']],
  ['medium-size', ['size/M', 'effort/medium']],
  [undefined, ['not a bug', 'debug', 'highlighting', 'p10', 'bug-bash', 's', 'backlog', 'kind/cleanup', 'needs docs']],
])('the role %s is found in its spellings', (role, labels) => {
  for (const label of labels) expect([label, meaningOf(label)?.role]).toEqual([label, role]);
});

test('of two spellings the one in use wins, and config wins over both', () => {
  const both = ['bug', 'kind/bug', 'Broken'];
  expect(labelSet(both).nameOf('bug')).toBe('kind/bug');
  expect(labelSet(both, {}, new Map([['bug', 9]])).nameOf('bug')).toBe('bug');
  expect(labelSet(both, { labels: { bug: 'broken' } }).nameOf('bug')).toBe('Broken');
  expect(labelSet(both, { labels: { bug: 'off' } }).nameOf('bug')).toBeUndefined();
  expect(labelSet(both, { labels: { feature: 'wish' } }).missing()).toEqual(['wish']);
});

test.each([
  ['[Bug]: totals', '', ['bug']],
  ['feat(cart): coupons', '', ['enhancement']],
  ['[P1][docs] install page', '', ['documentation', 'P1']],
  [
    'Coupons',
    '### Issue type\r\n\r\nFeature Request\r\n\r\n### Priority\r\n\r\nCritical\r\n\r\n### Size\r\n\r\nSmall',
    ['enhancement', 'P0', 'size/S'],
  ],
  ['Coupons', '### Type\n\n- [ ] Bug\n- [x] Question', ['question']],
  ['Coupons', '<!-- Type: Bug -->\n```\npriority: high\n```', []],
  ['App crashes on start', '## Steps to reproduce\n1. Start it', ['bug']],
  ['How do I change the port?', '', ['question']],
  ['Add support for coupons', 'It would be nice to have.', ['enhancement']],
  ['SQL injection in search', '', ['security']],
  ['Search', 'This is not a security vulnerability.\nfound 3 vulnerabilities', []],
  ['Totals', '', []],
  ['', '', []],
  ['启动时崩溃', '## 复现步骤\n打开应用后报错', ['bug']],
  ['请问如何修改端口？', '', ['question']],
  ['Bug: totals', 'x '.repeat(100_000), ['bug']],
])('untrained, %j gets its labels', async (title, body, expected) => {
  expect(await labelsFor(title, body)).toEqual(expected);
});

test("a person's label settles its facet, even one that triage would never give", async () => {
  expect(await labelsFor('[Bug][P1] totals', '', { labels: ['question'] })).toEqual(['P1']);
  expect(await labelsFor('[Bug][P1] totals', '', { labels: ['kind/cleanup', 'P4'] })).toEqual([]);
});

test('a classifier learns the words of a repository, in Chinese too, and survives being stored', async () => {
  const history = Array.from({ length: 30 }, (_, index) => [
    { title: `收银台小票 ${index}`, body: '收银台的小票', labels: ['bug', 'P1'] },
    { title: `购物车颜色 ${index}`, body: '购物车的颜色', labels: ['enhancement'] },
  ]).flat();
  const trained = trainedSchema.parse(JSON.parse(JSON.stringify(await trainClassifiers(history, labelSet()))));
  expect(await labelsFor('收银台小票', '收银台的小票')).toEqual([]);
  expect(await labelsFor('收银台小票', '收银台的小票', { trained })).toEqual(['bug', 'P1']);
  expect(await labelsFor('购物车颜色', '购物车的颜色', { trained })).toEqual(['enhancement']);
  // It has seen no question, no prefix, and nothing like the last.
  expect(await labelsFor('How do I change the port?', '', { trained })).toEqual(['question']);
  expect(await labelsFor('Bug: port', '', { trained })).toEqual(['bug']);
  expect(await labelsFor('Port', '', { trained })).toEqual([]);
});

test('training is repeatable, and lets the event loop run', async () => {
  const history = Array.from({ length: 40 }, (_, index) => ({
    title: `word${index % 4}`,
    body: '',
    labels: [NAMES[index % 2]!],
  }));
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  const first = await trainClassifiers(history, labelSet());
  clearImmediate(timer);
  expect(turns).toBeGreaterThan(10);
  expect(await trainClassifiers(history, labelSet())).toEqual(first);
});

test('related issues rank by their rarer words, also inside names', async () => {
  const titles = ['The app is slow', 'readConfigFile ignores the BOM', 'The app has no dark theme'];
  const others = titles.map((title, index) => ({ number: index + 1, terms: termsOf({ title, body: '' }) }));
  const [best] = await findRelated(termsOf({ title: 'The app cannot read a config file', body: '' }), others);
  expect(best?.number).toBe(2);
  expect(await findRelated([], others)).toEqual([]);
});

test('any text gets only labels that exist, and at most one of each facet', async () => {
  const parts = fc.constantFrom(
    '[',
    ']',
    'bug',
    ': ',
    '### Type',
    '\n',
    '```',
    '<!--',
    'P0',
    'docs',
    '?',
    '\ud800',
    '__proto__',
  );
  const text = fc.array(fc.oneof(parts, fc.string({ unit: 'binary' }))).map((list) => list.join(''));
  await fc.assert(
    fc.asyncProperty(text, text, async (title, body) => {
      const labels = await labelsFor(title, body);
      expect(NAMES).toEqual(expect.arrayContaining(labels));
      expect(new Set(labels.map((label) => meaningOf(label)?.facet)).size).toBe(labels.length);
    }),
    { seed: 1 },
  );
});
