import { delimiter } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readSyringeSettings } from '../../../src/checks/syringe/settings.ts';
import { proofmark } from '../../support/cli.ts';
import { gameOf, writeTemp } from '../../support/pe.ts';
import { Repo } from '../../support/repo.ts';
import { startIda } from './ida-server.ts';
import { hook } from './support.ts';

const LISTING = '401000: 8B 86 1C 02 00 00 mov eax,[esi+0x21C]\n401006: C3 ret';

function changed(source) {
  const repo = new Repo({ 'src/Old.cpp': hook('0x500000, Old, 0x6') });
  repo.write({ 'src/New.cpp': source });
  return repo;
}

test('the JSON of both commands has the hooks, and ids survive a move', async () => {
  const source = `${hook('0x4400F9, Fire, 6', 'return x ? 0 : 0x44019D;')}${hook('0x500002, Clash, 5')}DEFINE_PATCH(0x600000, 1);`;
  const repo = changed(source);
  const alone = await proofmark(repo.dir, ['check-hooks', '--format', 'json']);
  expect(alone.code).toBe(1);
  expect(alone.json().hooks[0]).toEqual({
    file: 'src/New.cpp',
    line: 1,
    name: 'Fire',
    address: '0x4400F9',
    size: 6,
    returns: ['0', '0x44019D'],
  });
  expect(alone.json().patches).toMatchObject([{ address: '0x600000', size: 1 }]);

  repo.write({
    'src/New.cpp': null,
    'src/Moved.cpp': `\n\n${source}`,
    'src/Old.cpp': `\n${hook('0x500000, Old, 0x6')}`,
  });
  const review = (await proofmark(repo.dir, ['review', '--format', 'json'])).json();
  expect(review.hooks).toMatchObject([{ name: 'Fire', line: 3 }, { name: 'Clash' }]);
  expect(review.findings).toMatchObject([{ rule: 'syringe/overlap', id: alone.json().findings[0].id }]);
});

test('the reports list every hook, worst first, and warn once of what was skipped', async () => {
  const repo = changed(
    hook('0x401000, Fine, 6') +
      hook('0x500000, Noted, 6') +
      hook('0x402000, Warned, 0', 'return 0x403000;') +
      hook('0x404000, Wrong, 2'),
  );
  const { stdout } = await proofmark(repo.dir, ['check-hooks']);
  expect(stdout).toContain('Checked 4 Syringe hooks: 1 with errors, 1 with warnings, 1 with notes.');
  expect(stdout).toMatch(/ {2}error .*Wrong.*\n {2}warning .*Warned.*\n {2}note .*Noted.*\n {2}ok .*Fine/);
  expect(stdout.match(/^Warning: skipped .*syringe\/variable.*--exe.*--ida/gm)).toHaveLength(1);
  const markdown = await proofmark(repo.dir, ['review', '--format', 'markdown']);
  expect(markdown.stdout).toContain('| warning | `Warned` | 0x402000 | 0 | 0x403000 | `src/New.cpp:9` |');
});

test('it says when all is well, and when no hook changed', async () => {
  const repo = changed(hook('0x401000, Fine, 6'));
  repo.write({ 'game/gamemd.exe': gameOf(LISTING) });
  const well = await proofmark(`${repo.dir}/game`, ['check-hooks', '--exe', 'gamemd.exe']);
  expect(well).toMatchObject({ code: 0, stdout: expect.stringContaining('Checked 1 Syringe hook: all is well.') });
  expect(well.stdout).not.toContain('Warning');
  repo.commit();
  repo.commit({ 'README.md': 'Hello\n' });
  expect(await proofmark(repo.dir, ['check-hooks', '--commit', 'HEAD'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('No Syringe hook changed.'),
  });
});

test("the operator's variables reach the sandbox of a review", async () => {
  const ida = await startIda(LISTING);
  onTestFinished(ida.close);
  const env = {
    PROOFMARK_SYRINGE_IDA_URL: ida.url,
    PROOFMARK_SYRINGE_REFERENCES: writeTemp('Ares.dll.inj', '401000 = Theirs, 6'),
  };
  const { findings } = (
    await proofmark(changed(hook('0x401000, Cut, 5')).dir, ['review', '--format', 'json'], { env })
  ).json();
  expect(findings.map(({ rule }) => rule)).toEqual(['syringe/boundary', 'syringe/stacked']);
});

test('a bad input is an error even where no hook changed', async () => {
  const { code, stdout } = await proofmark(new Repo({ 'a.txt': 'a' }).dir, [
    'check-hooks',
    '--all',
    '--reference',
    'a.txt',
    '--exe',
    'gone.exe',
  ]);
  expect(code).toBe(2);
  expect(stdout).toMatch(/a\.txt` yields no hooks.*`gone\.exe`: there is no such file/);
});

test('C++ counts whatever the case of its extension, and nothing else does', async () => {
  const repo = new Repo({
    'A.CPP': hook('0x401000, A, 5'),
    'b.hpp': hook('0x402000, B, 5'),
    'c.md': hook('0x403000, C, 5'),
  });
  const report = (await proofmark(repo.dir, ['check-hooks', '--all', '--format', 'json'])).json();
  expect(report).toMatchObject({ hooks: [{ name: 'A' }, { name: 'B' }], notReviewed: [] });
});

test('settings come from flags before variables', () => {
  const env = {
    PROOFMARK_SYRINGE_EXE: '/a.exe',
    PROOFMARK_SYRINGE_IDA_URL: '',
    PROOFMARK_SYRINGE_REFERENCES: `/a${delimiter}/b`,
  };
  expect(readSyringeSettings(env)).toEqual({ executable: '/a.exe', references: ['/a', '/b'] });
  expect(readSyringeSettings(env, { exe: '/b.exe', ida: 'localhost:1' })).toMatchObject({
    executable: '/b.exe',
    idaUrl: 'http://localhost:1/mcp',
  });
  expect(() => readSyringeSettings(env, { ida: 'ftp://localhost' })).toThrow('--ida must be an HTTP address');
});
