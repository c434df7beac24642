import { beforeEach, expect, test } from 'vitest';
import { CONFIG, conflict, filler, idOf } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();
const BASE = { 'app.py': filler(20), 'lib.py': filler(20, 'lib') };
const BROKEN = filler(20) + conflict();

beforeEach(() => {
  stack.github.permissions.contents = 'write';
});

async function withFinding(base = BASE) {
  const pull = await stack.github.createRepo(base).openPull({ 'app.py': BROKEN });
  await stack.settled();
  expect(pull.inline).toHaveLength(1);
  return pull;
}

async function push(pull, ...args) {
  await pull.push(...args);
  await stack.settled();
}

const stored = (pull) =>
  stack.query('select id, status, file, line from findings where repository_id = $1 order by line', [pull.repo.id]);

test('a fix resolves the thread and edits the summary; a revert opens the same thread again', async () => {
  const pull = await withFinding();
  await push(pull, { 'app.py': filler(21) });
  expect(pull.check.conclusion).toBe('success');
  expect(pull.inline).toMatchObject([{ resolved: true }]);
  expect(pull.summaries).toMatchObject([{ body: expect.stringContaining('Passed') }]);
  expect(await stored(pull)).toMatchObject([{ status: 'fixed' }]);

  await push(pull, { 'app.py': BROKEN });
  expect(pull.check.conclusion).toBe('failure');
  expect(pull.inline).toMatchObject([{ resolved: false }]);
});

test('without the permission to resolve, the comment is marked, and unmarked when the finding is back', async () => {
  stack.github.permissions.contents = 'read';
  const pull = await withFinding();
  await push(pull, { 'app.py': filler(21) });
  expect(pull.inline).toMatchObject([
    { resolved: false, body: expect.stringContaining(`**Fixed** as of ${pull.head.slice(0, 7)}`) },
  ]);
  await push(pull, { 'app.py': BROKEN });
  expect(pull.inline).toMatchObject([{ body: expect.not.stringContaining('Fixed') }]);
});

test('moved lines, a rename and a rebase neither post a finding again nor lose it', async () => {
  const pull = await withFinding();
  await push(pull, { 'app.py': filler(2, 'top') + BROKEN });
  await push(pull, { 'app.py': null, 'src/main.py': filler(2, 'top') + BROKEN });
  const newBase = pull.repo.commitToMain({ 'lib.py': filler(21, 'lib') });
  await push(pull, { 'app.py': null, 'src/main.py': BROKEN }, { from: newBase });

  expect(pull.check.conclusion).toBe('failure');
  expect(pull.inline).toMatchObject([{ resolved: false }]);
  expect(pull.summaries).toHaveLength(1);
  expect(await stored(pull)).toEqual([{ id: idOf(pull.inline[0]), status: 'open', file: 'src/main.py', line: 21 }]);
});

test("the author is not blamed for the base's code, merged in, renamed or left behind", async () => {
  const repo = stack.github.createRepo({ ...BASE, 'old.py': filler(30, 'old') + conflict('old') });
  const pull = await repo.openPull({
    'app.py': filler(21),
    'old.py': null,
    'new.py': filler(31, 'old') + conflict('old'),
  });
  const theirs = { 'lib.py': conflict('theirs') };
  const main = repo.commitToMain(theirs);
  await push(pull, { 'app.py': filler(22) });
  expect(pull.check.conclusion).toBe('success');
  await push(pull, theirs, { merge: main });
  expect(pull.check.conclusion).toBe('success');
  expect(await stored(pull)).toEqual([]);
});

test('a dismissal updates the verdict at once, is kept with who and why, and holds on later pushes', async () => {
  const pull = await withFinding();
  const command = await pull.reply(pull.inline[0], '/review dismiss it is a fixture');
  await stack.settled();
  expect(command.reactions).toEqual(['+1']);
  expect(pull.checks).toMatchObject([{ conclusion: 'success' }]);
  expect(pull.inline[0].resolved).toBe(true);
  expect(
    await stack.query('select kind, author_login, reason from decisions where repository_id = $1', [pull.repo.id]),
  ).toEqual([{ kind: 'dismiss', author_login: 'maintainer', reason: 'it is a fixture' }]);

  await push(pull, { 'app.py': filler(3, 'top') + BROKEN }, { from: 'refs/heads/main^0' });
  expect(pull.check.conclusion).toBe('success');
  expect(pull.summaries[0].body).toContain('By maintainer: it is a fixture');

  await pull.comment(`/review reopen ${idOf(pull.inline[0])}`);
  await stack.settled();
  expect(pull.check.conclusion).toBe('failure');
  expect(pull.inline).toMatchObject([{ resolved: false }]);
});

test('of two equal findings, the one that stays does not inherit the dismissal of the one that goes', async () => {
  const [first, second] = [filler(5, 'a') + conflict(), filler(5, 'b') + conflict()];
  const pull = await stack.github.createRepo().openPull({ 'a.py': first + second });
  await stack.settled();
  await pull.reply(pull.inline[0], '/review dismiss fine here');
  await push(pull, { 'a.py': filler(5, 'a') + second });
  expect(pull.check.conclusion).toBe('failure');
  expect(await stored(pull)).toContainEqual({ id: idOf(pull.inline[1]), status: 'open', file: 'a.py', line: 11 });
});

test('a finding is not taken for fixed when its file grows past the limit', async () => {
  const pull = await withFinding();
  await push(pull, { 'app.py': BROKEN + filler(70_000, 'padding') });
  expect(pull.check.conclusion).toBe('failure');
  expect(await stored(pull)).toMatchObject([{ status: 'open' }]);
});

test('a deleted summary is posted again, once', async () => {
  const pull = await withFinding();
  pull.comments.length = 0;
  await push(pull, { 'lib.py': filler(21, 'lib') });
  await push(pull, { 'lib.py': filler(22, 'lib') });
  expect(pull.summaries).toHaveLength(1);
});

test('dismissing one rule in one folder again and again teaches a suppression', async () => {
  const repo = stack.github.createRepo({ [CONFIG]: 'rules:\n  code-quality/conflict-marker: medium\n' });
  for (const name of ['a', 'b', 'c']) {
    const pull = await repo.openPull({ [`samples/${name}.py`]: conflict(name) });
    await stack.settled();
    await pull.reply(pull.inline[0], '/review dismiss these are samples');
  }
  await stack.settled();
  const pull = await repo.openPull({ 'samples/d.py': conflict('d'), 'src/e.py': conflict('e') });
  await stack.settled();
  expect(pull.inline).toMatchObject([{ path: 'src/e.py' }]);
  expect(pull.summaries[0].body).toContain('Learned: dismissed 3 times in this folder');
});
