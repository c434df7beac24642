import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitSource } from '../../src/adapters/git/commit-source.ts';
import { Git } from '../../src/adapters/git/run.ts';
import { isOutOfReach, writeFiles } from '../../src/adapters/git/write-files.ts';
import { Snapshot } from '../../src/core/snapshot.ts';
import { mayEditOwnFile, mayWriteOtherFile } from '../../src/review/fix/paths.ts';
import { applyProposals } from '../../src/review/fix/proposal.ts';
import { proofmark } from '../support/cli.ts';
import { INSTRUCTION } from '../support/fixtures.ts';
import { bugHunter, TOKENS_PER_CALL } from '../support/model-server.ts';
import { Repo, tempDir } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const read = (repo: Repo, path: string) => readFileSync(join(repo.dir, path), 'utf8');
const EDITS = [
  { find: 'bug = 2', replace: 'fine = LIMIT' },
  { file: 'lib.py', find: 'LIMIT = 1', replace: 'LIMIT = 2' },
  { file: 'tests/test_app.py', create: 'def test_fine():\n    assert fine == 2' },
];

/** A branch with one bug, whose fixer looks at another file and then answers with `edits`. */
function branch(edits: object[], severity = 'medium') {
  const reviewer = bugHunter(() => '', severity);
  server.answer = (call) => {
    if (call.role !== 'fix') return reviewer(call);
    return call.text.includes('LIMIT = 1') ? { edits } : { tool: 'read_file', input: { path: 'lib.py' } };
  };
  const repo = new Repo({ 'lib.py': 'LIMIT = 1\r\n' });
  const base = repo.git('rev-parse', 'HEAD');
  repo.commit({ 'app.py': 'a = 1\nbug = 2\n' }, 'Count the widgets');
  const fix = async () =>
    (await proofmark(repo.dir, ['review', '--base', base, '--fix', '--format', 'json'], { env: server.env() })).json();
  return { repo, fix };
}

describe('a fix in several files', () => {
  test('is one commit, and every token is reported', async () => {
    const { repo, fix } = branch(EDITS);
    const report = await fix();
    expect(server.calls[0].text).toContain('- Count the widgets');
    expect(repo.git('show', '--format=', '--name-status')).toBe('M\tapp.py\nM\tlib.py\nA\ttests/test_app.py');
    expect([read(repo, 'lib.py'), read(repo, 'tests/test_app.py'), repo.git('status', '--porcelain')]).toEqual([
      'LIMIT = 2\r\n',
      'def test_fine():\n    assert fine == 2\n',
      '',
    ]);
    expect(report).toMatchObject({ verdict: 'pass', tokens: server.calls.length * TOKENS_PER_CALL });
  });

  test.each([
    ['brings a finding', `${INSTRUCTION}a = 1\n`, 'new.py'],
    ['does not parse', 'def broken(:\n', 'new.py'],
    ['is a workflow', 'on: push\n', '.github/workflows/new.yml'],
  ])('is dropped whole if a new file %s', async (_, create, file) => {
    const { repo, fix } = branch([...EDITS, { file, create }]);
    expect((await fix()).verdict).toBe('blocked');
    expect([repo.git('log', '-1', '--format=%s'), repo.git('status', '--porcelain')]).toEqual([
      'Count the widgets',
      '',
    ]);
  });

  test('waits if one of its files has uncommitted work', async () => {
    const { repo, fix } = branch(EDITS);
    repo.write({ 'lib.py': 'LIMIT = 1\r\nmine = 1\r\n' });
    expect((await fix()).notes).toContainEqual(expect.stringContaining('Refused to fix `lib.py`'));
    expect(repo.git('status', '--porcelain')).toBe('M lib.py');
  });

  test('awaits approval for a high finding, and no part of it is given as `fix`', async () => {
    const { repo, fix } = branch(EDITS, 'high');
    const { findings, notes } = await fix();
    expect([findings[0].fix, read(repo, 'app.py')]).toEqual([undefined, 'a = 1\nbug = 2\n']);
    expect(notes).toContainEqual(expect.stringContaining('changes `app.py`, `lib.py`, `tests/test_app.py`'));
  });

  test('is left out if the encoding of one file cannot hold it', () => {
    const part = (file: string, text: string) => ({ file, line: 1, endLine: 1, lines: [text] });
    const originals = new Map([
      ['a.py', Buffer.from('a\n')],
      ['old.py', Buffer.from('é\n', 'latin1')],
    ]);
    const { applied, files } = applyProposals([{ fixes: [part('a.py', 'b'), part('old.py', '語')] }], originals);
    expect([applied, files.size]).toEqual([[], 0]);
  });

  test('is taken back if a write fails', async () => {
    const repo = new Repo({ 'a.py': 'a\n', taken: 'mine\n' });
    const files = new Map(['a.py', 'new/b.py', 'taken'].map((path) => [path, Buffer.from('b\n')]));
    await expect(writeFiles(new Git(repo.dir), files, new Map([['a.py', Buffer.from('a\n')]]))).rejects.toThrow(
      'EEXIST',
    );
    expect([repo.git('status', '--porcelain'), existsSync(join(repo.dir, 'new'))]).toEqual(['', false]);
  });
});

test('a fix may write only plain files of the project', async () => {
  const repo = new Repo();
  const outside = tempDir();
  symlinkSync(outside, join(repo.dir, 'link'));
  symlinkSync('src/a.py', join(repo.dir, 'alias.py'));
  const existing = [
    'src/a.py',
    'legacy/a.py',
    'vault/a.py',
    'vendor/a.py',
    'yarn.lock',
    'id.pem',
    '.github/workflows/ci.yml',
    '.github/proofmark.yml',
    'src/AGENTS.md',
  ];
  repo.commit({
    ...Object.fromEntries(existing.map((path) => [path, 'a\n'])),
    'gen.py': '# @generated\n',
    'src/.gitignore': '*.log\n',
    'vault/.gitattributes': '*.py filter=crypt\n',
  });
  const git = new Git(repo.dir);
  const head = new Snapshot(commitSource({ git }, 'HEAD'));
  const allowed = async (paths: string[], isNew: boolean) => {
    const answers = await Promise.all(paths.map((path) => mayWriteOtherFile(path, isNew, head, ['legacy'])));
    return paths.filter((_, index) => answers[index]);
  };
  expect(await allowed([...existing, 'gen.py', 'alias.py', 'missing.py'], false)).toEqual(['src/a.py']);
  const outOfTree = ['../b.py', '/b.py', 'src/../../b.py', 'src\\b.py', '.git/b', 'GIT~1/b', 'link/b.py', 'b\n.py'];
  const taken = ['src', 'SRC/A.py', 'src/a.py/b.py', 'alias.py'];
  const guarded = ['.env', 'legacy/b.py', 'vault/b.py', 'src/b.log', '.github/workflows/b.yml'];
  expect(await allowed(['app/[id]/b.py', ...outOfTree, ...taken, ...guarded], true)).toEqual(['app/[id]/b.py']);
  expect(['.github/proofmark.yml', '.github/workflows/ci.yml'].map(mayEditOwnFile)).toEqual([false, true]);

  // These are known only to the checkout.
  repo.write({ '.git/info/exclude': 'private/\n' });
  symlinkSync(outside, join(repo.dir, 'untracked'));
  const paths = ['private/b.py', 'untracked/b.py', 'src/b.py', 'src/a.py'];
  expect(await Promise.all(paths.map((path) => isOutOfReach(git, path)))).toEqual([true, true, false, false]);
  expect(readdirSync(outside)).toEqual([]);
});
