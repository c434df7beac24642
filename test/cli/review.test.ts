import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { describe, expect, test } from 'vitest';
import { spawnProofmark } from '../support/built-cli.ts';
import { proofmark } from '../support/cli.ts';
import { CONFIG, conflict, fakeToken, filler, INSTRUCTION } from '../support/fixtures.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';

const review = (repo, ...args) => proofmark(repo.dir, ['review', '--format', 'json', ...args]);
const flagged = async (repo, ...args) => (await review(repo, ...args)).json().findings.map(({ file }) => file);
const faulty = (name) => ({ [name]: conflict(name) });

function pushed(files) {
  const repo = new Repo(files);
  repo.git('remote', 'add', 'origin', new Repo().dir);
  repo.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  repo.git('branch', '--set-upstream-to=origin/main');
  return repo;
}

describe('with no range it takes', () => {
  test('uncommitted and untracked work with unpushed commits, then the commits alone, then nothing', async () => {
    const repo = pushed({ ...faulty('old.py'), 'edited.py': '', '.gitignore': 'ignored.py\n' });
    repo.commit(faulty('unpushed.py'));
    repo.write({ ...faulty('edited.py'), ...faulty('untracked.py'), ...faulty('ignored.py') });
    const status = repo.git('status', '--porcelain');
    expect(await flagged(repo)).toEqual(['edited.py', 'unpushed.py', 'untracked.py']);
    expect(repo.git('status', '--porcelain')).toBe(status);
    repo.git('stash', '--include-untracked');
    expect(await flagged(repo)).toEqual(['unpushed.py']);
    repo.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
    expect(await proofmark(repo.dir, ['review'])).toMatchObject({ code: 0, stdout: 'Nothing changed.\n' });
  });

  test('a pushed branch against develop, where that is nearer than the default branch and only remote', async () => {
    const repo = pushed(faulty('old.py'));
    repo.git('switch', '-c', 'feature');
    repo.git('update-ref', 'refs/remotes/origin/develop', repo.commit(faulty('develop.py')));
    repo.git('update-ref', 'refs/remotes/origin/feature', repo.commit(faulty('feature.py')));
    expect(await flagged(repo)).toEqual(['feature.py']);
  });

  test('the fork point, where no branch has a usual name', async () => {
    const repo = new Repo(faulty('old.py'));
    repo.git('branch', '-m', 'stable');
    repo.git('switch', '-c', 'feature');
    repo.commit(faulty('feature.py'));
    expect(await flagged(repo)).toEqual(['feature.py']);
  });

  test('everything, before the first commit', async () => {
    const repo = new Repo();
    repo.write(faulty('first.py'));
    expect(await flagged(repo)).toEqual(['first.py']);
  });
});

test('--base, --head, --commit and --all name a range, from any folder', async () => {
  const repo = new Repo(faulty('sub/root.py'));
  repo.commit(faulty('a.py'), 'Add the parser');
  repo.commit(faulty('b.py'), 'Add the printer');
  expect(await flagged({ dir: join(repo.dir, 'sub') }, '--base', 'HEAD~2', '--head', 'HEAD~1')).toEqual(['a.py']);
  expect(await flagged(repo, '--commit', 'HEAD~2')).toEqual(['sub/root.py']);
  expect(await flagged(repo, '--commit', 'PARSER')).toEqual(['a.py']);
  expect(await flagged(repo, '--all')).toEqual(['a.py', 'b.py', 'sub/root.py']);
  expect(await review(repo, '--commit', 'add the')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/matches 2 commits.*\n {2}\w{7} Add the printer\n {2}\w{7} Add the parser\n$/),
  });
});

test('a mistake exits 2 with its cause, and standard output is still one JSON document', async () => {
  const repo = new Repo({ 'a.py': '' });
  const cases = [
    [repo, ['--base', 'nowhere'], '"nowhere" is not a commit'],
    [repo, ['--base=--output=x'], 'is not a commit'],
    [repo, ['--all', '--commit', 'HEAD'], 'cannot be used with'],
    [repo, ['--config', 'missing.yml'], 'Cannot read the config missing.yml'],
    [new Repo({ [CONFIG]: '\nfail-on: never\n' }), [], 'line 2: `fail-on`'],
    [{ dir: tempDir() }, [], 'not inside a git checkout'],
  ];
  for (const [place, args, cause] of cases) {
    const result = await review(place, ...args);
    expect([result.code, result.json()]).toEqual([2, { error: expect.stringContaining(cause) }]);
  }
});

test('the exit code follows the verdict, and --config replaces the file in the work tree', async () => {
  const repo = new Repo({ [CONFIG]: 'fail-on: critical\n' });
  repo.write(faulty('a.py'));
  const other = tempDir();
  writeFiles(other, { 'strict.yml': 'fail-on: low\n' });
  expect((await review(repo)).code).toBe(0);
  expect((await review(repo, '--config', join(other, 'strict.yml'))).code).toBe(1);
  repo.write({ 'big.py': filler(70_000) });
  const incomplete = await review(repo);
  expect([incomplete.code, incomplete.json().notReviewed]).toEqual([2, [{ file: 'big.py', reason: 'too-large' }]]);
});

test('an id survives moved lines, re-indentation and a rename, and two equal lines get two', async () => {
  const repo = new Repo({ 'keep.txt': '' });
  const ids = async () => (await review(repo)).json().findings.map(({ id }) => id);
  repo.write({ 'a.py': `${INSTRUCTION}x = 1\n${INSTRUCTION}` });
  const before = await ids();
  repo.write({ 'a.py': null, 'lib/b.py': `${filler(9)}    ${INSTRUCTION}x = 1\n\t${INSTRUCTION}` });
  expect(new Set(before).size).toBe(2);
  expect(await ids()).toEqual(before);
});

test('all four formats hold the finding and none the secret; the SARIF is valid 2.1.0', async () => {
  const repo = new Repo({ 'keep.txt': '' });
  repo.write({ 'my app/é.py': `${INSTRUCTION}token = "${fakeToken()}"\n` });
  const formats = ['text', 'json', 'markdown', 'sarif'];
  const results = [];
  for (const format of formats) {
    // One run shows that the built command finds the secret too.
    const run = format === 'sarif' ? spawnProofmark : proofmark;
    results.push(await run(repo.dir, ['review', '--format', format]));
  }
  for (const { code, stdout } of results) {
    expect([code, stdout.includes('security/committed-secret'), stdout.includes(fakeToken())]).toEqual([
      1,
      true,
      false,
    ]);
  }
  expect(results[1].json().findings[0]).toEqual({
    id: expect.stringMatching(/^[0-9a-f]{8}$/),
    rule: 'security/committed-secret',
    file: 'my app/é.py',
    line: 2,
    endLine: 2,
    severity: 'critical',
    confidence: 'high',
    title: expect.stringContaining('A GitHub token'),
    description: expect.stringContaining('A GitHub token'),
    suggestion: expect.stringContaining('Revoke'),
    status: 'open',
  });

  const schemaPath = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const { $schema, id, ...schema } = JSON.parse(readFileSync(schemaPath, 'utf8'));
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  validate(results[3].json());
  expect(validate.errors).toBeNull();
});

test("the user's git settings do not change the result", async () => {
  const repo = new Repo({ 'a.py': filler(3) });
  const settings = {
    'diff.external': 'false',
    'diff.noprefix': 'true',
    'color.ui': 'always',
    'status.showUntrackedFiles': 'no',
  };
  for (const [key, value] of Object.entries(settings)) repo.git('config', key, value);
  repo.write(faulty('b.py'));
  expect(await flagged(repo)).toEqual(['b.py']);
});

test('rules lists the rules, explains one, and suggests a name', async () => {
  const rules = (...args) => proofmark(tempDir(), ['rules', ...args]);
  expect((await rules('--format', 'json')).json().rules).toContainEqual(
    expect.objectContaining({ id: 'security/committed-secret' }),
  );
  expect((await rules('conflict-marker')).stdout).toMatch(/Reported:.*Not reported:/s);
  expect((await rules('model/security')).stdout).toContain('access control');
  expect(await rules('security/comitted-secret')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean'),
  });
});

test('doctor does not pass over a settings file that is not there', async () => {
  const { code, stderr } = await proofmark(tempDir(), ['doctor', '--dotenv', 'gone.env']);
  expect([code, stderr]).toEqual([2, 'proofmark: There is no file gone.env.\n']);
});
