import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TOOL_NAMES } from '../../src/core/config/consult.ts';
import { StandInTools } from '../support/ai-tools.ts';
import { CLI } from '../support/built-cli.ts';
import { proofmark } from '../support/cli.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';
import { until } from '../support/service.ts';

function setUp(files: Record<string, string> = { 'a.js': 'one\ntwo\n' }, extraEnv = {}) {
  const [repo, tools] = [new Repo(files), new StandInTools()];
  const consult = (...args: string[]) =>
    proofmark(repo.dir, ['consult', ...args], { env: { ...tools.env, ...extraEnv } });
  return { repo, tools, consult };
}

describe('asking', () => {
  it('gives each tool the question on standard input, in an empty folder, with its own key alone', async () => {
    const keys = { ANTHROPIC_API_KEY: 'a', GEMINI_API_KEY: 'g', GITHUB_TOKEN: 't', COPILOT_ALLOW_ALL: 'true' };
    const { repo, tools, consult } = setUp(undefined, keys);
    for (const tool of TOOL_NAMES) tools.answering(tool);
    const question = '--help $(touch x) `id` @a.js "quoted"';

    const first = await consult(question, '--tool', TOOL_NAMES.join(), '--format', 'json');
    expect(first.json().answers).toEqual(
      TOOL_NAMES.map((tool) => ({
        tool,
        model: expect.any(String),
        effort: 'medium',
        duration_ms: expect.any(Number),
        response: `${tool} says yes`,
        session_id: `${tool}-1`,
        continuable: true,
      })),
    );
    await consult('--continue', 'And then?');

    const ownKeys = { claude: ['ANTHROPIC_API_KEY'], opencode: ['ANTHROPIC_API_KEY'], gemini: ['GEMINI_API_KEY'] };
    for (const tool of TOOL_NAMES) {
      const [call, resumed] = tools.calls(tool);
      expect(call).toMatchObject({ input: question, files: [] });
      expect(call.args.join(' ')).not.toContain('touch');
      expect(call.cwd).not.toContain(repo.dir);
      expect(Object.keys(call.env).filter((name) => name in keys)).toEqual(ownKeys[tool as 'claude'] ?? []);
      expect(resumed).toMatchObject({ input: 'And then?', cwd: call.cwd });
      expect(resumed.args.join(' ')).toContain(`${tool}-1`);
    }
  });

  it('uses the only tool installed, wants a choice among several, and names the install command', async () => {
    const { tools, consult } = setUp();
    expect((await consult('Why?')).stderr).toContain('npm install -g opencode-ai');
    tools.answering('gemini');
    expect((await consult('Why?')).stdout).toContain('gemini says yes');
    const mixed = await consult('Why?', '--tool', 'gemini,codex');
    expect(mixed.code).toBe(2);
    expect(mixed.stdout).toMatch(/gemini says yes[\s\S]*npm install -g @openai\/codex/);
    tools.answering('codex');
    expect((await consult('Why?')).stderr).toContain('Choose with --tool. Installed: gemini, codex.');
    expect((await consult('Why?', '--tol', 'codex')).stderr).toContain('Did you mean --tool?');
  });

  it('maps effort through the table, which a config can change but not to another provider or a flag', async () => {
    const config = (entry: string) => ({ '.github/proofmark.yml': `consult:\n  ${entry}\n` });
    const { repo, tools, consult } = setUp(config('opencode: { high: { model: other, reasoning: low } }'));
    tools.answering('opencode');
    await consult('Why?', '--effort', 'high');
    await consult('--continue', 'What', 'else', 'then?');
    expect(tools.calls('opencode')[1].input).toBe('What else then?');
    for (const { args } of tools.calls('opencode'))
      expect(args.join(' ')).toContain('-m anthropic/other --variant low');

    for (const model of ['elsewhere/model', '--yolo']) {
      repo.write(config(`opencode: { medium: { model: "${model}" } }`));
      expect((await consult('Why?')).stderr).toContain('expected a model id');
    }
    expect(tools.calls('opencode')).toHaveLength(2);
  });

  it('keeps conversations apart by project, and warns when there is none', async () => {
    const { tools, consult } = setUp();
    tools.answering('claude');
    await consult('Why?');
    const other = await proofmark(tempDir(), ['consult', 'More?', '--continue'], { env: tools.env });
    expect(other.stderr).toContain('No conversation with claude is saved');
    expect(tools.calls('claude')[1].args).not.toContain('--resume');
    await consult('More?', '--continue', 'by-id');
    expect(tools.calls('claude')[2].args.join(' ')).toContain('--resume by-id');
  });

  it('does not start a tool below a checkout, even if the data folder is in one', async () => {
    const { repo, tools } = setUp();
    const env = { ...tools.answering('opencode').env, PROOFMARK_DATA_DIR: join(repo.dir, 'data'), TMPDIR: tempDir() };
    await proofmark(repo.dir, ['consult', 'Why?'], { env });
    expect(tools.calls('opencode')[0].cwd).toContain(env.TMPDIR);
  });
});

describe('context', () => {
  it('sends the diff or a file, with secrets masked', async () => {
    const { repo, tools, consult } = setUp();
    tools.answering('claude');
    repo.write({ 'a.js': `one\n${'AKIA'}${'Q'.repeat(16)}\n` });
    await consult('Right?', '--context', 'diff');
    await consult('Right?', '--context', 'file=a.js');
    const [diff, file] = tools.calls('claude');
    expect(diff.input).toContain('@@ -1,2 +1,2 @@\n one\n-two\n+[redacted]');
    expect(file.input).toMatch(/^Right\?[\s\S]*the file a\.js[\s\S]*one\n\[redacted\]/);
  });

  it('refuses by name a file that is not inside the project', async () => {
    const { repo, tools, consult } = setUp();
    const outside = tempDir();
    writeFiles(outside, { 'note.txt': 'private' });
    symlinkSync(outside, join(repo.dir, 'link'));
    tools.answering('claude');
    const refusals = {
      '../note.txt': 'holds `..`',
      'link/note.txt': 'a symlink leads outside',
      '\\\\server\\share\\a': 'UNC path',
      [join(outside, 'note.txt')]: 'outside the project',
      'missing.js': 'does not exist',
    };
    for (const [path, why] of Object.entries(refusals)) {
      const { code, stderr } = await consult('Right?', `--context=file=${path}`);
      expect([code, stderr.includes(path)]).toEqual([2, true]);
      expect(stderr).toContain(why);
    }
    expect(tools.calls('claude')).toEqual([]);
  });
});

describe('what comes back', () => {
  it('is redacted with a warning, raw if it does not parse, and an error if it is empty', async () => {
    const { tools, consult } = setUp(undefined, { ANTHROPIC_API_KEY: 'of-no-known-shape' });
    tools.answering('claude', 'Your key is of-no-known-shape.');
    const masked = await consult('Why?');
    expect(masked.stdout).toContain('Your key is [redacted].');
    expect(masked.stderr).toContain('Secrets were redacted');

    tools.install('claude', { stdout: 'Just words\n' });
    const raw = await consult('Why?', '--format=json');
    expect(raw.json()).toMatchObject({ response: 'Just words', session_id: null, continuable: false });

    tools.install('claude', {});
    const empty = await consult('Why?', '--format=json');
    expect([empty.code, empty.json()]).toEqual([2, { error: 'claude gave an empty answer.' }]);
  });

  it('names the variable only when the tool itself misses a key', async () => {
    const { tools, consult } = setUp();
    const failure = (result: string) => ({
      stdout: JSON.stringify({ subtype: 'success', is_error: true, result }),
      code: 1,
    });
    tools.install('claude', failure('Not logged in · Please run /login'));
    expect((await consult('Why?')).stderr).toContain('Set ANTHROPIC_API_KEY');
    tools.install('claude', failure('API Error: overloaded'));
    expect((await consult('Why?')).stderr).toBe('proofmark: claude failed: API Error: overloaded\n');
  });
});

describe('a tool that hangs', () => {
  /** Its child leaves the process group and ignores SIGTERM. */
  function hang(tools: StandInTools) {
    const pidFile = join(tempDir(), 'pid');
    const child = `process.on('SIGTERM', () => {}); setTimeout(() => {}, 60000)`;
    const script = `
      const { pid } = require('node:child_process').spawn(process.execPath, ['-e', ${JSON.stringify(child)}], { detached: true, stdio: 'inherit' });
      fs.writeFileSync(${JSON.stringify(pidFile)}, String(pid));`;
    tools.install('codex', { script });
    const isAlive = () => {
      try {
        return process.kill(Number(readFileSync(pidFile, 'utf8')), 0);
      } catch {
        return false;
      }
    };
    return { hasStarted: () => existsSync(pidFile), hasEnded: () => existsSync(pidFile) && !isAlive() };
  }

  it('ends with its whole tree at the time-out', async () => {
    const { tools, consult } = setUp();
    const { hasEnded } = hang(tools);
    const { code, stderr } = await consult('Why?', '--timeout', '3');
    expect([code, stderr]).toEqual([2, 'proofmark: codex timed out after 3 s.\n']);
    await until(hasEnded, 'the grandchild to end');
  });

  it('ends with its whole tree on Ctrl-C', async () => {
    const { repo, tools } = setUp();
    const { hasStarted, hasEnded } = hang(tools);
    const child = spawn(process.execPath, [CLI, 'consult', 'Why?'], { cwd: repo.dir, env: tools.env, stdio: 'ignore' });
    await until(hasStarted, 'the tool to start');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    await until(hasEnded, 'the grandchild to end');
  });
});
