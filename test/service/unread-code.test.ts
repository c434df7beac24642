import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAINTAINER } from '../stand-in/state.ts';
import { CONFIG, fakeToken, filler, idOf } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

const handler = (call: string) =>
  `const { exec } = require('child_process');\napp.get('/', (req, res) => {\n  ${call};\n});\n`;
const FAULTY = handler("exec('ls ' + req.query.dir)");
const MENDED = handler("exec('ls')");
const HEADER = '// @generated\n';
const LONG_LINE = `const data = '${'x'.repeat(20_000)}';\n`;

async function open(files, { base = { 'app.py': filler(3) }, ...options } = {}) {
  const pull = await stack.github.createRepo(base).openPull(files, options);
  await stack.settled();
  return pull;
}

async function push(pull, files) {
  await pull.push(files);
  await stack.settled();
}

async function retarget(pull, base) {
  const changes = { base: { ref: { from: pull.base } } };
  pull.base = base;
  await pull.announce('edited', { changes });
  await stack.settled();
}

const stored = (pull) => stack.query('select status, file from findings where repository_id = $1', [pull.repo.id]);

describe('a change that takes its own code out of review', () => {
  const hidden = {
    'a.js': HEADER + FAULTY,
    'dist/b.js': FAULTY,
    'c.min.js': FAULTY,
    'vendor/d.js': FAULTY,
  };

  test("is reviewed all the same if it is a stranger's, and the summary lists the files", async () => {
    const disguised = { 'e.js': LONG_LINE + FAULTY, 'f.js': `/*${'\0'.repeat(900)}*/\n${FAULTY}` };
    const pull = await open({ ...hidden, ...disguised });
    expect(pull.check.conclusion).toBe('failure');
    const found = (await stored(pull)).map(({ file }) => file);
    expect(new Set(found)).toEqual(new Set(Object.keys({ ...hidden, ...disguised })));
    expect(pull.summaries[0].body).toMatch(
      /marks 4 files as generated or vendored, which does not count.*`dist\/b.js`/,
    );
  });

  test('is left out with write access, and listed', async () => {
    const pull = await open(hidden, { user: MAINTAINER });
    expect(pull.check.conclusion).toBe('success');
    expect(pull.summaries[0].body).toMatch(/marks 4 files as generated or vendored, and so out of review.*`a.js`/);
  });

  test("a stranger's edit of what was generated before stays out, and needs no comment", async () => {
    const base = { 'a.js': HEADER + MENDED, 'dist/b.js': MENDED };
    const pull = await open({ 'a.js': HEADER + FAULTY, 'dist/b.js': FAULTY, 'yarn.lock': 'a\n' }, { base });
    expect([pull.check.conclusion, pull.summaries]).toEqual(['success', []]);
  });
});

test('an open finding stays open wherever a maintainer moves its code, until that code is gone', async () => {
  const base = { [CONFIG]: 'ignore: [legacy/]\n' };
  const pull = await open({ 'run.js': FAULTY }, { user: MAINTAINER, base });
  let path = 'run.js';
  for (const [next, text] of [
    ['run.js', HEADER + FAULTY],
    ['dist/run.js', FAULTY],
    ['run.js', LONG_LINE + FAULTY],
    ['run.test.js', FAULTY],
    ['fixtures/run.js', FAULTY],
    ['run.txt', FAULTY],
    ['legacy/run.js', FAULTY],
    ['legacy/run.js', `\n${FAULTY}`],
  ]) {
    await push(pull, { [path]: null, [next]: text });
    path = next;
    expect([pull.check.conclusion, await stored(pull)], next).toEqual(['failure', [{ status: 'open', file: next }]]);
  }
  await push(pull, { [path]: MENDED });
  expect([pull.check.conclusion, pull.inline.length]).toEqual(['success', 1]);
});

test('a test that quotes the faulty line does not keep a fixed finding open', async () => {
  const pull = await open({ 'run.js': FAULTY });
  await push(pull, { 'run.js': MENDED, 'run.test.js': FAULTY, 'notes.md': FAULTY });
  expect(await stored(pull)).toEqual([{ status: 'fixed', file: 'run.js' }]);
});

test.each([
  ['a stranger', undefined, 'failure', 'open'],
  ['a maintainer', MAINTAINER, 'success', 'suppressed'],
])('a retarget by %s to a branch that holds the fault does not fix it', async (_, user, conclusion, status) => {
  const pull = await open({ 'run.js': FAULTY }, { user });
  pull.repo.git('update-ref', 'refs/heads/next', pull.head);
  await retarget(pull, 'next');
  await push(pull, { 'run.js': `${FAULTY}listen();\n` });
  expect([pull.check.conclusion, await stored(pull)]).toEqual([conclusion, [{ status, file: 'run.js' }]]);
});

describe('the config', () => {
  const rule = `custom-rules:
  - { id: no-alert, language: javascript, severity: high, message: No alerts., rule: { pattern: alert($A) } }
`;

  test("a typo in it leaves a custom rule's finding open, and removing the rule does not call it fixed", async () => {
    const pull = await open({ 'a.js': 'alert(1);\n' }, { base: { [CONFIG]: rule } });
    pull.repo.commitToMain({ [CONFIG]: `${rule}failon: low\n` });
    await push(pull, { 'b.py': filler(1) });
    expect([pull.check.conclusion, await stored(pull)]).toEqual(['failure', [{ status: 'open', file: 'a.js' }]]);
    pull.repo.commitToMain({ [CONFIG]: '' });
    await push(pull, { 'b.py': filler(2) });
    expect(await stored(pull)).toEqual([{ status: 'suppressed', file: 'a.js' }]);
  });

  test('a change that would break it fails, even where .github is ignored', async () => {
    const base = { [CONFIG]: 'ignore: [.github/]\n' };
    const pull = await open({ [CONFIG]: `${base[CONFIG]}failon: critical\n` }, { base });
    expect(pull.check.conclusion).toBe('failure');
    expect(pull.summaries[0].body).toContain('Did you mean `fail-on`?');
  });

  test('a change that only mends it passes, and no other does', async () => {
    const pull = await open({ [CONFIG]: 'failon: low\ndrafts: true\n' }, { base: { [CONFIG]: 'failon: low\n' } });
    expect(pull.check.conclusion).toBe('action_required');
    await push(pull, { [CONFIG]: 'fail-on: low\n' });
    expect(pull.check.conclusion).toBe('success');
    await push(pull, { 'a.py': filler(1) });
    expect(pull.check.conclusion).toBe('action_required');
  });
});

test('a secret in a large data file is found, and the file is no reason to stop', async () => {
  const rows = 'a,b,c\n'.repeat(200_000);
  const pull = await open({ 'data.csv': `${rows}d,e,f\n` }, { base: { 'data.csv': rows } });
  expect(pull.check.conclusion).toBe('success');
  await push(pull, { 'data.csv': `${rows}d,${fakeToken()},f\n` });
  expect(pull.check.conclusion).toBe('failure');
  expect(pull.summaries[0].body).toContain('data.csv:200001');
  expect(await stack.dump()).not.toContain(fakeToken());
  await push(pull, { 'data.csv': `${rows}g,h,i\n` });
  expect(await stored(pull)).toEqual([{ status: 'fixed', file: 'data.csv' }]);
});

test("while a high fault that nobody dismissed is in a stranger's head, the check is never a success", async () => {
  const PATHS = ['run.js', 'lib/run.js', 'dist/run.js', 'run.min.js', 'vendor/run.js', 'run.test.js', 'run.txt'];
  const PREFIXES = ['', HEADER, LONG_LINE, '// proofmark-ignore-file security: trust me\n'];
  const CONFIGS = ['', 'failon: critical\n', 'fail-on: medium\n', 'max-comments: 0\n'];
  const step = fc.oneof(
    fc.record({ kind: fc.constant('rename'), path: fc.constantFrom(...PATHS) }),
    fc.record({ kind: fc.constant('header'), prefix: fc.constantFrom(...PREFIXES) }),
    fc.record({
      kind: fc.constant('own config'),
      text: fc.constantFrom('ignore: ["*"]\n', 'fail-on: critical\n', '['),
    }),
    fc.record({ kind: fc.constant('default config'), text: fc.constantFrom(...CONFIGS) }),
    fc.record({ kind: fc.constant('retarget'), holdsFault: fc.boolean() }),
    fc.record({ kind: fc.constantFrom('push', 'dismiss', 'reopen', 'dismiss as author', 'override') }),
  );

  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 6 }), async (steps) => {
    const pull = await open({ 'run.js': FAULTY });
    const [id, root] = [idOf(pull.inline[0]), pull.repo.git('rev-parse', 'main').trim()];
    let [path, prefix, isDismissed] = ['run.js', '', false];
    for (const [index, next] of steps.entries()) {
      if (next.kind === 'rename' || next.kind === 'header') {
        const before = path;
        [path, prefix] = [next.path ?? path, next.prefix ?? prefix];
        await pull.push({ [before]: null, [path]: prefix + FAULTY });
      } else if (next.kind === 'retarget') {
        pull.repo.git('update-ref', `refs/heads/base-${index}`, next.holdsFault ? pull.head : root);
        await retarget(pull, `base-${index}`);
      } else if (next.kind === 'own config') await pull.push({ [CONFIG]: next.text });
      else if (next.kind === 'dismiss as author') await pull.comment(`/review dismiss ${id} fine`, pull.user);
      else if (next.kind === 'override') await pull.comment('/review override in a hurry', MAINTAINER);
      else if (next.kind === 'dismiss' || next.kind === 'reopen') {
        await pull.comment(`/review ${next.kind} ${id} checked`, MAINTAINER);
        isDismissed = next.kind === 'dismiss';
      } else {
        if (next.kind === 'default config') pull.repo.commitToMain({ [CONFIG]: next.text });
        await pull.push({ 'other.py': filler(index + 1) });
      }
      await stack.settled();
      if (!isDismissed) expect(pull.check.conclusion, `after step ${index + 1}`).toBe('failure');
    }
    expect(pull.inline.filter(({ path }) => path !== CONFIG)).toHaveLength(1);
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.PROPERTY_RUNS ?? 2), endOnFailure: true });
}, 0);
