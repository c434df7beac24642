import { beforeAll, expect, test } from 'vitest';
import { chooseRange } from '../../src/adapters/git/local-range.ts';
import { Git } from '../../src/adapters/git/run.ts';
import { proofmark } from '../support/cli.ts';
import { git, Repo, tempDir, writeFiles } from '../support/repo.ts';

const HINT = 'git fetch --unshallow';
let origin: Repo;
const sha = (revision: string) => origin.git('rev-parse', revision);

// `feature` is three commits on top of `main`, which has three of its own.
beforeAll(() => {
  origin = new Repo({ 'a.py': 'a = 0\n' });
  for (const step of [1, 2, 3, 4, 5]) {
    if (step === 3) origin.git('switch', '-c', 'feature');
    origin.commit({ 'a.py': `a = ${step}\n` });
  }
  origin.git('switch', 'main');
});

function clone(flags: string, from = origin) {
  const dir = tempDir();
  git(dir, 'clone', '--quiet', '--branch=feature', ...flags.split(' '), `file://${from.dir}`, '.');
  return { dir, range: (range = {}) => chooseRange(new Git(dir), range) };
}

test.each(['review', 'check-hooks'])('a bare %s at depth 1 is an error with the hint', async (command) => {
  const result = await proofmark(clone('--depth=1').dir, [command]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(HINT) });
});

test.each(['--depth=2', '--depth=2 --no-single-branch'])(
  'no range is guessed in a clone made with %s',
  async (flags) => {
    const { dir, range } = clone(flags);
    for (const named of [{}, { head: 'feature' }, { head: 'HEAD' }, { base: 'origin/main' }, { base: 'HEAD~2' }])
      await expect(range(named)).rejects.toThrow(HINT);
    git(dir, 'switch', '--detach');
    await expect(range()).rejects.toThrow(HINT);
  },
);

test('what a shallow clone does hold is reviewed', async () => {
  const { dir, range } = clone('--depth=2');
  for (const named of [{ commit: 'HEAD' }, { base: 'HEAD~1' }])
    expect((await range(named)).baseSha).toBe(sha('feature~1'));
  writeFiles(dir, { 'b.py': 'b = 1\n' });
  expect(await range()).toEqual({ baseSha: sha('feature'), label: 'uncommitted work' });
  git(dir, 'add', '.');
  git(dir, 'commit', '-m', 'Add b');
  expect(await range()).toMatchObject({ baseSha: sha('feature'), label: 'unpushed commits' });

  const deep = clone('--depth=4 --no-single-branch');
  expect(await deep.range()).toMatchObject({ baseSha: sha('main'), headSha: sha('feature') });
});

test('a merge base is refused if the missing history may hold a nearer one', async () => {
  // `main` has merged the first commit of `feature`, by a path that is longer than the clone is deep.
  const repo = new Repo({ 'a.py': '' });
  repo.git('switch', '-c', 'feature');
  const merged = repo.commit({ 'b.py': '' });
  repo.git('switch', '-c', 'side');
  for (const step of [1, 2, 3, 4]) repo.commit({}, `Side ${step}`);
  repo.git('switch', 'main');
  repo.git('merge', '--no-ff', '-m', 'Merge', 'side');
  repo.git('branch', '-D', 'side');
  repo.git('switch', 'feature');
  repo.commit({ 'c.py': '' });

  const { dir, range } = clone('--depth=3 --no-single-branch', repo);
  expect(git(dir, 'merge-base', 'origin/main', 'HEAD')).not.toBe(merged);
  await expect(range({ base: 'origin/main' })).rejects.toThrow(HINT);
  git(dir, 'fetch', '--unshallow');
  expect((await range({ base: 'origin/main' })).baseSha).toBe(merged);
});

test('a clone of one branch does not say that nothing changed', async () => {
  await expect(clone('--single-branch').range()).rejects.toThrow('lacks the default branch');
});
