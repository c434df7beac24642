import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_DECISIONS } from '../../src/review/local/block-store.ts';
import { proofmark } from '../support/cli.ts';
import { filler } from '../support/fixtures.ts';
import { flagEverything } from '../support/model-server.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const OVERRIDE = ['--on-blocked', 'override', '--reason', 'read by eye'];

/** On `feature`, whose twelve lines block a review. `other` changes one line, and `third` blocks too. */
function checkout() {
  server.answer = flagEverything;
  const repo = new Repo({ 'notes.txt': 'notes\n' });
  for (const [branch, lines] of Object.entries({ other: 1, third: 12, feature: 12 })) {
    repo.git('switch', '-c', branch, 'main');
    repo.commit({ 'app.py': filler(lines, branch) });
  }
  const data = tempDir();
  const env = { ...server.env(), PROOFMARK_DATA_DIR: data };
  const review = async (...args) =>
    (await proofmark(repo.dir, ['review', '--format', 'json', ...args], { env })).json();
  return { repo, data, review };
}

test('a block holds up no other range, and deciding another leaves it', async () => {
  const { repo, review } = checkout();
  expect((await review()).verdict).toBe('blocked');
  expect((await review('--base', 'main', '--head', 'other')).verdict).toBe('pass');
  expect((await review('--base', 'main', '--head', 'third', ...OVERRIDE)).ruling.kind).toBe('override');

  server.reset();
  repo.git('switch', 'main');
  expect((await review('--base', 'main', '--head', 'feature')).verdict).toBe('blocked');
  expect(server.calls).toEqual([]);
});

test.each(['feature', '--detach'])(
  'a block outlasts an edit and its commit, however the range is named (%s)',
  async (head) => {
    const { repo, review } = checkout();
    repo.git('switch', head);
    await review();
    server.reset();
    repo.write({ 'more.py': 'x = 1\n' });
    expect((await review()).verdict).toBe('blocked');
    repo.commit();
    expect((await review('--base', 'main')).verdict).toBe('blocked');
  },
);

test('each decision holds for the same review with no model call, until another replaces it', async () => {
  const { review } = checkout();
  await review();
  server.reset();
  for (const [flags, verdict] of [
    [OVERRIDE, 'pass'],
    [['--on-blocked', 'abort'], 'fail'],
    [['--on-blocked', 'treat-as-open'], 'fail'],
  ]) {
    const { ruling, findings } = await review(...flags);
    const again = await review();
    expect([again.verdict, again.ruling, again.findings]).toEqual([verdict, ruling, findings]);
  }
  expect(server.calls).toEqual([]);
});

test('an edited work tree inherits no override, and only the newest decisions are kept', async () => {
  const { repo, data, review } = checkout();
  for (let index = 0; index < MAX_DECISIONS; index++) {
    writeFiles(data, { [`decided/${index}.json`]: '{}' });
    utimesSync(join(data, `decided/${index}.json`), index, index);
  }
  repo.write({ 'more.py': 'x = 1\n' });
  await review(...OVERRIDE);
  expect((await review()).verdict).toBe('pass');
  repo.write({ 'more.py': 'x = 2\n' });
  expect((await review()).verdict).toBe('blocked');

  const kept = readdirSync(join(data, 'decided'));
  expect([kept.length, kept.includes('0.json')]).toEqual([MAX_DECISIONS, false]);
});

test('a block stands while its work is put aside, and a decision made then binds no later review', async () => {
  const { repo, review } = checkout();
  repo.git('switch', 'main');
  repo.write({ 'app.py': filler(12) });
  await review();
  repo.write({ 'app.py': null });
  expect((await review()).verdict).toBe('blocked');
  expect((await review('--on-blocked', 'abort')).verdict).toBe('fail');
  expect((await review()).verdict).toBe('pass');
});

test('an override of a quick review does not pass a thorough one that fails', async () => {
  const { review } = checkout();
  server.answer = (call) => flagEverything({ ...call, role: 'security' });
  expect((await review('--depth', 'quick', ...OVERRIDE)).verdict).toBe('pass');
  server.answer = () => ({ status: 401 });
  expect((await review()).verdict).toBe('blocked');
});
