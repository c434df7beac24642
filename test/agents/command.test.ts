import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { claudeSkill, memory, settings, skill } from '../../src/checks/agents/samples.ts';
import { proofmark } from '../support/cli.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';

function folderWith(files) {
  const dir = tempDir();
  writeFiles(dir, files);
  return dir;
}

const report = async (dir, ...args) =>
  (await proofmark(dir, ['lint', '--format', 'json', ...args], { env: { PATH: '' } })).json();
const places = ({ findings }) => findings.map(({ rule, file }) => `${rule} ${file}`);

const MIXED = {
  ...claudeSkill({ 'argument-hint': '[file]' }, 'Run `scripts/sum.py`.'),
  ...settings({ Stop: [{ type: 'command', command: 'npm test' }] }),
  ...memory('@gone.md'),
};

describe('lint', () => {
  test('opens with the table, lists HIGH first and keeps LOW for --verbose', async () => {
    const dir = folderWith(MIXED);
    const { stdout, code } = await proofmark(dir, ['lint']);
    expect(stdout).toMatch(/^Linter +HIGH +MEDIUM +LOW +Fixable\nskills +1 +1 +1 +1\nhooks +1 +0 +0 +0\n/);
    expect(stdout.match(/(?<=^)\w+ certainty: .*/gm)).toEqual([
      'HIGH certainty: skills',
      'HIGH certainty: hooks',
      'HIGH certainty: claudemd',
      'MEDIUM certainty: skills',
    ]);
    expect(stdout).toContain("+ argument-hint: '[file]'");
    expect(stdout).toContain('Skipped agent, plugin, docs, prompt: no files');
    expect(code).toBe(1);
    expect((await proofmark(dir, ['enhance', '--verbose'])).stdout).toContain('LOW certainty: skills');
  });

  test('--focus runs one linter, and a wrong name lists them', async () => {
    const dir = folderWith(MIXED);
    expect(places(await report(dir, '--focus=claude-memory'))).toEqual(['claudemd/dead-import CLAUDE.md']);
    const wrong = await proofmark(dir, ['lint', '--focus=skils']);
    expect([wrong.code, wrong.stderr]).toEqual([
      2,
      expect.stringContaining('skills, agent, hooks, plugin, claudemd, docs, prompt, cross-file'),
    ]);
  });

  test('a folder inside a project keeps its client and config, with paths from that folder', async () => {
    const description = 'Use when asked for news. '.repeat(48);
    const dir = folderWith({
      ...MIXED,
      ...claudeSkill({ description, model: 'opuss', effort: 'all' }, undefined, 'other'),
      '.github/proofmark.yml': 'rules:\n  skills/invalid-value: off\n',
    });
    expect(places(await report(dir, '.claude/skills/other'))).toEqual(['skills/unknown-model SKILL.md']);
    expect(places(await report(dir, 'CLAUDE.md'))).toEqual(['claudemd/dead-import CLAUDE.md']);
  });

  test('an empty folder passes, and a missing one is an error', async () => {
    expect(await proofmark(tempDir(), ['lint'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('No agent files found.'),
    });
    expect(await proofmark(tempDir(), ['lint', 'gone'])).toMatchObject({
      code: 2,
      stderr: 'proofmark: There is no file or folder gone.\n',
    });
  });

  test('--apply keeps line ends, follows no symlink, and changes nothing the second time', async () => {
    const broken =
      '---\r\n# Owned by ops\r\ndescription: Deploys it. Use when: asked.\r\nargument-hint: [env]\r\n---\r\n1. Go.\r\n';
    const outside = folderWith({ 'SKILL.md': broken });
    const dir = folderWith({ 'skills/deploy/SKILL.md': `\ufeff${broken}`, 'skills/linked/notes.md': '' });
    symlinkSync(join(outside, 'SKILL.md'), join(dir, 'skills/linked/SKILL.md'));
    symlinkSync(outside, join(dir, 'skills/folder'));
    const read = () => readFileSync(join(dir, 'skills/deploy/SKILL.md'), 'utf8');

    expect((await report(dir)).verdict).toBe('fail');
    expect(read()).toBe(`\ufeff${broken}`);
    const applied = await report(dir, '--apply');
    const mended =
      "---\r\ndisable-model-invocation: true\r\nname: deploy\r\n# Owned by ops\r\ndescription: 'Deploys it. Use when: asked.'\r\nargument-hint: '[env]'\r\n---\r\n1. Go.\r\n";
    expect(read()).toBe(mended);
    expect([applied.verdict, applied.findings.map(({ status }) => status)]).toEqual(['pass', Array(5).fill('fixed')]);
    expect((await report(dir, '--fix')).findings).toEqual([]);
    expect(read()).toBe(mended);
    expect(readFileSync(join(outside, 'SKILL.md'), 'utf8')).toBe(broken);
  });

  test('each hostile file gets one finding, and the rest is still linted', async () => {
    const levels = Array.from({ length: 12 }, (_, at) => `\n  k${at + 1}: &k${at + 1} [${`*k${at}, `.repeat(9)}]`);
    const dir = folderWith({
      ...skill({ metadata: `\n  k0: &k0 [a]${levels.join('')}` }, 'Go.', 'skills/bomb'),
      ...skill({ metadata: '&self [*self]' }, 'Go.', 'skills/circle'),
      ...skill({ metadata: '['.repeat(10_000) }, 'Go.', 'skills/deep'),
      ...skill({}, 'Go. '.repeat(1_000_000), 'skills/huge'),
      ...skill({}, `${'- '.repeat(10_000)}go`, 'skills/nested'),
      ...skill({ model: 'opuss' }, 'Go.', 'skills/plain'),
      '.claude/settings.json': '{"a":'.repeat(50_000),
      'skills/self/notes.md': '',
    });
    symlinkSync('..', join(dir, 'skills/loop'));
    symlinkSync('SKILL.md', join(dir, 'skills/self/SKILL.md'));
    expect(places(await report(dir)).sort()).toEqual([
      'hooks/unreadable-file .claude/settings.json',
      'skills/unknown-model skills/plain/SKILL.md',
      ...['bomb', 'circle', 'deep', 'huge'].map((name) => `skills/unreadable-file skills/${name}/SKILL.md`),
      'skills/unreadable-file skills/loop',
      ...['nested', 'self'].map((name) => `skills/unreadable-file skills/${name}/SKILL.md`),
    ]);
  });
});

describe('learned suppressions', () => {
  function project() {
    const repo = new Repo(skill({}, '- Leave out "think step by step".'));
    const data = tempDir();
    const run = (...args) => proofmark(repo.dir, args, { env: { PROOFMARK_DATA_DIR: data } });
    const exported = async () => (await run('lint', '--export-learned')).json().suppressions;
    const storePath = () => join(data, 'learned', readdirSync(join(data, 'learned'))[0]);
    return { repo, run, exported, storePath };
  }

  test('are kept outside the checkout, shared with review, and can be reset', async () => {
    const { repo, run, exported } = project();
    expect((await run('lint', '--no-learn')).stdout).toContain('skills/step-by-step');
    expect(await exported()).toEqual([]);

    expect((await run('lint')).stdout).toContain('--show-suppressed lists 1 suppressed finding.');
    expect(await exported()).toMatchObject([{ rule: 'skills/step-by-step', path: 'skills/digest/SKILL.md' }]);
    expect(repo.git('status', '--porcelain', '--ignored')).toBe('');
    expect((await run('review', '--all', '--no-learn', '--show-suppressed')).stdout).toContain(
      'suppressed: Learned: the file quotes such wording',
    );

    expect((await run('review', '--reset-learned')).code).toBe(0);
    expect(await exported()).toEqual([]);
  });

  test('expire, and a store in another format is named and left as it is', async () => {
    const { run, exported, storePath } = project();
    await run('lint');
    const stored = readFileSync(storePath(), 'utf8');
    writeFileSync(storePath(), stored.replace(/\d{4}-[^"]+Z/, new Date(Date.now() - 181 * 86_400_000).toISOString()));
    expect(await exported()).toEqual([]);

    const newer = stored.replace('"version": 1', '"version": 2');
    writeFileSync(storePath(), newer);
    expect(await run('lint')).toMatchObject({ code: 0, stdout: expect.stringContaining('it is not in format 1') });
    expect(readFileSync(storePath(), 'utf8')).toBe(newer);
  });
});
