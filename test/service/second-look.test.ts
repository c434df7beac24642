import { expect, test } from 'vitest';
import { filler, idOf } from '../support/fixtures.ts';
import { reported } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';
import { useStack } from '../support/use-stack.ts';

const model = useModel();
const stack = useStack(() => model.env());

const FILES = { 'app.py': filler(12), 'test_app.py': filler(3, 'case') };
const BUG = reported({ description: 'The total is off by one.' });
const GAP = reported({ file: 'test_app.py', line: 1, severity: 'critical', description: 'Nothing asserts the sum.' });

/** Each role gives its findings. The second look numbers them by file and line. */
function answers(byRole) {
  model.answer = ({ role }) => ({ findings: byRole[role] ?? [] });
}

async function open(files = FILES) {
  const pull = await stack.github.createRepo().openPull(files);
  await stack.settled();
  return pull;
}

async function push(pull, files) {
  await pull.push(files);
  await stack.settled();
}

test('one root cause is one comment, with its title, its other places and its fix', async () => {
  const edits = [{ find: 'value_1 = 1\n', replace: 'value_1 = 0\n' }];
  answers({
    'code-quality': [BUG],
    'test-coverage': [GAP],
    'second-look': [
      { id: 1, title: 'The total starts at one', edits },
      { id: 2, mergeInto: 1 },
    ],
  });
  const pull = await open();
  expect(model.calls.find(({ role }) => role === 'second-look').text).toContain('2 + value_1 = 1');
  expect(pull.inline).toMatchObject([{ path: 'app.py', line: 2 }]);
  for (const part of ['**critical** · The total starts at one', '`test_app.py:1`', '```suggestion\nvalue_1 = 0\n```'])
    expect(pull.inline[0].body).toContain(part);

  // A later report of the same cause joins the comment, whichever way the model merges the two.
  answers({
    security: [reported({ file: 'more.py', line: 1, description: 'A count is wrong.' })],
    'second-look': [{ id: 1, mergeInto: 2 }],
  });
  await push(pull, { 'more.py': filler(2, 'more') });
  expect(pull.inline).toHaveLength(1);
  expect(pull.summaries[0].body).toMatch(/1 finding .*`test_app.py:1`, `more.py:1`/s);
});

test('a fix that does not parse is not suggested', async () => {
  answers({
    security: [BUG],
    'second-look': [{ id: 1, edits: [{ find: 'value_1 = 1\n', replace: 'value_1 = (\n' }] }],
  });
  expect((await open()).inline[0].body).not.toContain('```suggestion');
});

test('nothing merges into a dismissed or a suppressed finding', async () => {
  answers({ security: [BUG] });
  const pull = await open();
  await pull.comment(`/review dismiss ${idOf(pull.inline[0])} it is meant`);
  await stack.settled();
  const merges = [1, 2].map((id) => ({ id, mergeInto: 3 - id }));
  answers({
    security: [reported({ file: 'more.py', line: 1, description: 'A count is wrong.' })],
    'second-look': merges,
  });
  await push(pull, { 'more.py': filler(2, 'more') });
  expect([pull.check.conclusion, pull.inline.length]).toEqual(['failure', 2]);

  answers({ security: [BUG, GAP], 'second-look': merges });
  const config = 'suppress: [{ rule: model, paths: [app.py], reason: legacy }]\n';
  const other = await stack.github.createRepo({ '.github/proofmark.yml': config }).openPull(FILES);
  await stack.settled();
  expect([other.check.conclusion, other.inline.map(({ path }) => path)]).toEqual(['failure', ['test_app.py']]);
});

test('a later push cannot talk a posted finding down', async () => {
  answers({ security: [BUG] });
  const pull = await open();
  answers({
    security: [reported({ file: 'more.py', line: 1, severity: 'low', description: 'A name is odd.' })],
    'second-look': [
      { id: 1, severity: 'low', severityReason: 'rare', falsePositive: true, falsePositiveReason: 'fine' },
    ],
  });
  await push(pull, { 'more.py': filler(2, 'more') });
  expect(pull.check.conclusion).toBe('failure');
});

test('a pass says what was lowered, and lowering everything blocks until it is treated as open', async () => {
  const lower = (count) =>
    Array.from({ length: count }, (_, index) => ({ id: index + 1, severity: 'low', severityReason: 'rare' }));
  answers({ security: [BUG], 'second-look': lower(1) });
  expect((await open()).check.output.title).toBe('Passed: 1 finding (1 low); the model lowered 1');

  answers({
    security: Array.from({ length: 10 }, (_, index) => reported({ line: index + 1 })),
    'second-look': lower(10),
  });
  const pull = await open();
  expect(pull.check.conclusion).toBe('action_required');
  await pull.comment('/review treat-as-open');
  await stack.settled();
  expect(pull.check.output.title).toBe('Failed: 10 findings (10 high)');
});

test.each([
  ['not JSON'],
  [
    {
      findings: [
        { id: 99, falsePositive: true, falsePositiveReason: 'x' },
        { id: 1, mergeInto: 1, severity: 7 },
      ],
    },
  ],
  [{ status: 400 }],
])('a second look that answers %j changes nothing', async (nonsense) => {
  model.answer = ({ role }) =>
    role === 'second-look' ? nonsense : { findings: role === 'security' ? [BUG, GAP] : [] };
  expect((await open()).check.output.title).toBe('Failed: 2 findings (1 critical, 1 high)');
});
