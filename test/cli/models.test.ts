import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { proofmark } from '../support/cli.ts';
import { filler, INSTRUCTION } from '../support/fixtures.ts';
import { bugHunter, flagEverything } from '../support/model-server.ts';
import { Repo, tempDir } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();

function branchWith(files, env = server.env()) {
  const repo = new Repo({ 'notes.txt': 'notes\n' });
  repo.git('switch', '-c', 'feature');
  repo.commit(files);
  const PROOFMARK_DATA_DIR = tempDir();
  return Object.assign(repo, {
    read: (path) => readFileSync(join(repo.dir, path), 'utf8'),
    subjects: () => repo.git('log', '--format=%s', '--grep=review feedback').split('\n').filter(Boolean),
    text: (...args) => proofmark(repo.dir, ['review', ...args], { env: { ...env, PROOFMARK_DATA_DIR } }),
    async review(...args) {
      const result = await proofmark(repo.dir, ['review', '--format', 'json', ...args], {
        env: { ...env, PROOFMARK_DATA_DIR },
      });
      return { code: result.code, ...result.json() };
    },
  });
}

test("with only a provider's key, the passes are named as skipped and nothing is sent", async () => {
  const { PROOFMARK_MODEL, ...keyAndAddress } = server.env();
  const report = await branchWith({ 'app.py': filler(3) }, { ...keyAndAddress, OPENAI_API_KEY: 'made-up' }).review();
  expect(report.checks).toContainEqual({
    id: 'model/security',
    status: 'skipped',
    reason: expect.stringContaining('no model'),
  });
  expect([report.verdict, server.calls]).toEqual(['pass', []]);
});

describe('a reviewer that flags everything blocks the review, which is saved', () => {
  test.each([
    [['treat-as-open'], { code: 1, verdict: 'fail', findings: Array(12).fill({ status: 'open' }) }],
    [
      ['override', '--reason', 'read by eye'],
      { code: 0, verdict: 'pass', ruling: { kind: 'override', reason: 'read by eye' } },
    ],
    [['abort'], { code: 1, verdict: 'fail', ruling: { kind: 'abort' } }],
  ])('and %j decides it with no model call', async (decision, expected) => {
    server.answer = flagEverything;
    const repo = branchWith({ 'app.py': filler(12) });
    expect(await repo.review()).toMatchObject({
      code: 1,
      verdict: 'blocked',
      findings: Array(12).fill({ reason: expect.stringContaining('vouches') }),
    });
    expect(repo.git('status', '--porcelain')).toBe('');
    server.reset();
    expect(await repo.review('--on-blocked', ...decision)).toMatchObject(expected);
    expect(server.calls).toEqual([]);
  });

  test('and outlasts a new commit; an override needs a reason', async () => {
    server.answer = flagEverything;
    const repo = branchWith({ 'app.py': filler(12) });
    await repo.review();
    server.reset();
    expect(await repo.text()).toMatchObject({ code: 1, stdout: expect.stringContaining('Blocked') });
    repo.commit({ 'app.py': 'rewritten = 1\n' });
    expect((await repo.review()).verdict).toBe('blocked');
    expect(await repo.review('--on-blocked', 'override')).toEqual({
      code: 2,
      error: expect.stringContaining('needs a reason'),
    });
  });
});

describe('--fix', () => {
  test("with no model applies the rules' fixes, keeps line ends, and commits only its own edits", async () => {
    const repo = branchWith(
      { 'app.py': `${INSTRUCTION}a = 1\n`.replaceAll('\n', '\r\n'), 'busy.py': `${INSTRUCTION}b = 1\n` },
      {},
    );
    repo.write({ 'busy.py': `${INSTRUCTION}b = 2\n`, 'notes.txt': 'staged\n' });
    repo.git('add', 'notes.txt');
    const report = await repo.review('--fix');
    expect(repo.read('app.py')).toBe('a = 1\r\n');
    expect(repo.git('show', '--format=%s', '--name-only')).toBe('fix: review feedback (iteration 1)\n\napp.py');
    expect(repo.git('status', '--porcelain')).toBe('M busy.py\nM  notes.txt');
    expect(report).toMatchObject({
      verdict: 'fail',
      notes: expect.arrayContaining([expect.stringContaining('Refused to fix `busy.py`')]),
    });
  });

  test('mends a line that has another fault too, and says why the rest is left', async () => {
    const route = (line) => `const cp = require('child_process');\napp.get('/', (req, res) => {\n  ${line}\n});\n`;
    const reply = '() => res.redirect(req.query.next)';
    const repo = branchWith({ 'a.js': route(`cp.exec('git log ' + req.query.ref, ${reply});`) }, {});
    expect(await repo.review('--fix')).toMatchObject({
      findings: [{ rule: 'security/open-redirect' }],
      notes: expect.arrayContaining([expect.stringContaining('With no model')]),
    });
    expect(repo.read('a.js')).toBe(route(`cp.execFile('git', ['log', req.query.ref], ${reply});`));
  });

  test('converges, and commits no debug output', async () => {
    server.answer = bugHunter((count) => (count > 1 ? `bug = ${count - 1}` : 'print("fixed")\nfine = 0'));
    const repo = branchWith({ 'app.py': 'a = 1\nbug = 2\n' });
    expect(await repo.review('--fix')).toMatchObject({ code: 0, findings: [] });
    expect(repo.subjects()).toEqual(['fix: review feedback (iteration 2)', 'fix: review feedback (iteration 1)']);
    expect(repo.read('app.py')).toBe('a = 1\nfine = 0\n');
  });

  test('stalls when its edits would add a finding, and stays blocked until a person decides', async () => {
    server.answer = bugHunter(() => `${INSTRUCTION}fine = 0`);
    const repo = branchWith({ 'app.py': 'a = 1\nbug = 2\n' });
    expect(await repo.review('--fix')).toMatchObject({ code: 1, verdict: 'blocked', block: { cause: 'stalled' } });
    expect([repo.subjects(), server.roles.filter((role) => role === 'fix').length]).toEqual([[], 2]);
    server.reset();
    expect((await repo.review('--fix')).verdict).toBe('blocked');
    expect((await repo.review('--on-blocked', 'override', '--reason', 'later')).verdict).toBe('pass');
    expect(server.calls).toEqual([]);
  });

  test('stops at five iterations', async () => {
    server.answer = bugHunter((count) => `bug = ${count + 1}`);
    const repo = branchWith({ 'app.py': 'a = 1\nbug = 1\n' });
    expect(await repo.review('--fix')).toMatchObject({ verdict: 'blocked', block: { cause: 'limit' } });
    expect(repo.subjects()).toHaveLength(5);
  });

  test("offers a model's fix for a high finding, and does not commit it unseen", async () => {
    server.answer = bugHunter(() => 'fine = 0', 'high');
    const repo = branchWith({ 'app.py': 'a = 1\nbug = 1\n' });
    expect(await repo.review('--fix')).toMatchObject({
      verdict: 'fail',
      findings: [{ fix: { line: 2, lines: ['fine = 0'] } }],
    });
    expect([repo.subjects(), repo.read('app.py')]).toEqual([[], 'a = 1\nbug = 1\n']);
  });
});
