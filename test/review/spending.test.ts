import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { modelFromEnv } from '../../src/adapters/models/index.ts';
import { configSchema } from '../../src/review/config/schema.ts';
import { CacheWarming } from '../../src/review/model/cache-warming.ts';
import { kindOf } from '../../src/review/model/file-kind.ts';
import { withoutReindentation } from '../../src/review/model/reindent.ts';
import { modelStage } from '../../src/review/model/stage.ts';
import { changeOf } from '../support/checks.ts';
import { proofmark } from '../support/cli.ts';
import { filler } from '../support/fixtures.ts';
import { reported } from '../support/model-server.ts';
import { Repo } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();

async function review(trees, { config = {}, env = {}, isTrusted = true, ...options } = {}) {
  const change = { ...(await changeOf(trees)), isAuthorTrusted: async () => isTrusted };
  const model = await modelFromEnv({ ...server.env(), ...env });
  const models = { model, tokenLimit: 2_000_000, history: async () => [], guidance: change.base, ...options };
  server.calls.length = 0;
  return modelStage(change, configSchema.parse(config), [], models, async () => new Set());
}

const filesIn = ({ text }) => [...text.matchAll(/^### (\S+)/gm)].map(([, path]) => path);
const callsOf = (role) => server.calls.filter((call) => call.role === role);
const sent = () => Object.fromEntries(server.roles.map((role) => [role, callsOf(role).flatMap(filesIn).sort()]));
const textOf = (role) =>
  callsOf(role)
    .map(({ text }) => text)
    .join('\n');

const MIXED = {
  base: { 'package.json': '"version": "1.0.0"\n' },
  head: {
    'README.md': 'Hello.\n',
    'app.py': filler(3),
    'db/rows.py': filler(3),
    'package.json': '"version": "1.1.0"\n',
    'tests/db/test_app.py': filler(3),
  },
};

describe('who reads what', () => {
  test.each([
    ['docs/guide.md', 'docs'],
    ['docs/conf.py', 'logic'],
    ['docs/AGENTS.md', 'logic'],
    ['.claude/commands/test.md', 'logic'],
    ['skills/pdf/reference.md', 'logic'],
    ['.github/workflows/test.yml', 'logic'],
    ['requirements.txt', 'logic'],
    ['src/Testing/Assert.php', 'logic'],
    ['src/latest.ts', 'logic'],
    ['pkg/cart_test.go', 'test'],
    ['src/test/java/CartTest.java', 'test'],
  ])('%s is %s', (path, kind) => {
    const hunks = [{ baseStart: 0, baseCount: 0, headStart: 1, headCount: 1 }];
    expect(kindOf({ path, lines: ['a'], baseLines: [], hunks })).toBe(kind);
  });

  test.each([
    ['about.py', '__version__ = "1.2.3"', '__version__ = "1.3.0rc1"', 'version-bump'],
    ['package.json', '"a": "^1.2.3"', '"a": "^2.0.0"', 'version-bump'],
    ['package.json', '"a": "^1.2.3"', '"b": "^1.2.4"', 'logic'],
    ['tls.py', 'MIN_VERSION = "1.2"', 'MIN_VERSION = "1.0"', 'logic'],
  ])('in %s, %s to %s is %s', (path, before, after, kind) => {
    const hunks = [{ baseStart: 1, baseCount: 1, headStart: 1, headCount: 1 }];
    expect(kindOf({ path, lines: [after], baseLines: [before], hunks })).toBe(kind);
  });

  test('each pass gets the files that it needs, says so, and shares the prefix of the logic', async () => {
    const { outcomes } = await review(MIXED);
    const logic = ['app.py', 'db/rows.py'];
    expect(sent()).toEqual({
      'code-quality': ['README.md', ...logic],
      security: [...logic, 'package.json'],
      performance: logic,
      'test-coverage': [...logic, 'tests/db/test_app.py'],
      database: ['db/rows.py'],
    });
    for (const [role, paths] of Object.entries(sent()))
      expect(outcomes.find(({ id }) => id === `model/${role}`).coverage.read.sort()).toEqual(paths);
    expect(new Set(server.calls.map(({ body }) => body.messages[1].content[0].text)).size).toBe(2);
  });

  test('security reads a stranger’s tests, and no file goes unread when its pass is off', async () => {
    await review(MIXED, { isTrusted: false });
    expect(sent().security).toContain('tests/db/test_app.py');
    const checks = { 'model/code-quality': false, 'model/security': false, 'model/test-coverage': false };
    await review(MIXED, { config: { checks } });
    expect(sent().performance).toEqual(Object.keys(MIXED.head));
  });

  test('a pass with nothing to read is skipped', async () => {
    const { outcomes } = await review({ head: { 'docs/api.md': 'Hello.\n' } });
    expect(outcomes.filter(({ status }) => status !== 'skipped').map(({ id }) => id)).toEqual(['model/code-quality']);
  });

  test('of a large change, code-quality and security get every line, and performance what can cost', async () => {
    const loop = `${filler(9, 'far')}for row in rows:\n    total += price(row)\n`;
    await review({ head: { 'plain.py': filler(900), 'loop.py': loop } });
    for (const role of ['code-quality', 'security']) expect(textOf(role).match(/^\d+ \+ /gm)).toHaveLength(911);
    expect(sent().performance).toEqual(['loop.py']);
    expect(textOf('performance')).toContain('total += price(row)');
    expect(textOf('performance')).not.toContain('far_2');
  });

  test('a file is remembered as read only if all its passes read it', async () => {
    server.answer = ({ role }) => (role === 'database' ? 'no JSON' : undefined);
    const { memory } = await review(MIXED);
    server.reset();
    await review(MIXED, { memory });
    expect(new Set(server.calls.flatMap(filesIn))).toEqual(new Set(['db/rows.py']));
  });
});

describe('parts', () => {
  const env = { PROOFMARK_MODEL_CONTEXT_TOKENS: '4000' };
  const paths = ['a.md', 'lib/cart.py', 'lib/user.py', 'tests/test_cart.py', 'tests/test_user.py'];
  const head = Object.fromEntries(paths.map((path) => [path, filler(110)]));

  test('hold code beside its tests, with docs last', async () => {
    await review({ head }, { env: { ...env, PROOFMARK_MODEL_CONCURRENCY: '1' }, config: { depth: 'quick' } });
    expect(server.calls.map(filesIn)).toEqual([
      ['lib/cart.py', 'tests/test_cart.py'],
      ['lib/user.py', 'tests/test_user.py'],
      ['a.md'],
    ]);
  });

  test('are in flight together', async () => {
    let release: (value?: undefined) => void;
    const all = new Promise<undefined>((resolve) => (release = resolve));
    server.answer = () => {
      if (server.calls.length === 3) release();
      return all;
    };
    const { outcomes } = await review({ head }, { env, config: { depth: 'quick' } });
    expect(outcomes.filter(({ status }) => status === 'ran')).toHaveLength(4);
  });

  test('spend a short budget on code-quality and security for the logic', async () => {
    server.answer = () => ({ reply: { findings: [] }, usage: { input: 4000, output: 0 } });
    const { outcomes } = await review({ head }, { env, tokenLimit: 17_000 });
    expect(sent()).toEqual({ 'code-quality': paths.slice(1, 3), security: paths.slice(1, 3) });
    expect(outcomes[0].coverage).toMatchObject({ read: paths.slice(1, 3), 'past-cap': ['a.md'] });
  });

  test('are split again when the server’s window is smaller, and every line is read once', async () => {
    const raw = JSON.stringify({ error: { message: "This model's maximum context length is 8000 tokens." } });
    const isTooLong = ({ text }) => text.length > 20_000;
    server.answer = (call) => (isTooLong(call) ? { status: 400, raw } : undefined);
    const { outcomes } = await review({ head: { 'app.py': filler(1500) } });
    expect(outcomes.filter(({ status }) => status === 'failed')).toEqual([]);
    const answered = callsOf('security').filter((call) => !isTooLong(call));
    expect(answered.flatMap(({ text }) => text.match(/^\d+ \+ /gm))).toHaveLength(1500);
  });
});

describe('re-indentation', () => {
  const wrapped = async (path, before = '', after = '') => {
    const body = (indent) => `${before}${indent}first();\n${indent}second();\n${after}`;
    await review({ base: { [path]: body('') }, head: { [path]: `${body('  ')}third();\n` } });
    return textOf('security').includes('+   first();') ? 'shown' : 'folded';
  };

  test.each([
    ['a.ts', '', '', 'folded'],
    ['a.ts', 'a(`\n`, "`");\n', '', 'folded'],
    ['a.ts', 'a = `\n', '`;\n', 'shown'],
    ['a.ts', 'a = `${b.map((c) => `\n', '`)}`;\n', 'shown'],
    ['a.java', 'a = """\n', '""";\n', 'shown'],
    ['a.php', '$a = <<<END\n', 'END;\n', 'shown'],
    ['a.rs', 'let a = r#"{"b\n', '"#;\n', 'shown'],
    ['a.py', '', '', 'shown'],
    ['a.yml', '', '', 'shown'],
    ['Makefile', '', '', 'shown'],
    ['a.unknown', '', '', 'shown'],
  ])('in %s after %j and before %j is %s', async (path, before, after, result) => {
    expect(await wrapped(path, before, after)).toBe(result);
  });

  test('hides nothing else: the hunks that are left turn the base into the head', () => {
    const side = fc.array(fc.constantFrom('a', '  a', 'b', '\tb', 'c', ''), { minLength: 1 });
    const property = fc.property(side, side, (baseLines, lines) => {
      const hunks = [{ baseStart: 1, baseCount: baseLines.length, headStart: 1, headCount: lines.length }];
      const focus = new Set(lines.map((_, index) => index + 1));
      const result = [...baseLines];
      for (const hunk of withoutReindentation({ path: 'a.ts', hunks, lines, baseLines }, focus).reverse()) {
        const added = lines.slice(hunk.headStart - 1, hunk.headStart - 1 + hunk.headCount);
        result.splice(hunk.baseStart - Math.sign(hunk.baseCount), hunk.baseCount, ...added);
      }
      expect(result.map((text) => text.trim())).toEqual(lines.map((text) => text.trim()));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a quick review', () => {
  const config = { depth: 'quick' };

  test('has one conversation, and gives each finding to a pass', async () => {
    const findings = [
      reported({ pass: 'Model/Security' }),
      reported({ file: 'tests/db/test_app.py', pass: 'invented', description: 'It asserts nothing.' }),
      reported({ file: 'db/rows.py', description: 'A handle leaks.' }),
    ];
    server.answer = ({ role }) => (role === 'quick' ? { findings } : undefined);
    const { diagnostics } = await review(MIXED, { config });
    expect(server.roles).toEqual(['quick', 'second-look']);
    expect(textOf('quick')).toMatch(/- code-quality: .*- database: /s);
    expect(Object.fromEntries(diagnostics.map(({ file, rule }) => [file, rule]))).toEqual({
      'app.py': 'model/security',
      'tests/db/test_app.py': 'model/test-coverage',
      'db/rows.py': 'model/code-quality',
    });
  });

  test('does not stand in for a thorough one, and does not undo one', async () => {
    let memory: unknown;
    const calls = [];
    for (const depth of ['quick', 'quick', 'thorough', 'quick', 'thorough']) {
      ({ memory } = await review(MIXED, { config: { depth }, memory }));
      calls.push(server.calls.length);
    }
    expect(calls).toEqual([1, 0, 5, 0, 0]);
  });

  test('is chosen by --depth, and the report states cached tokens apart', async () => {
    const repo = new Repo({ 'app.py': '' });
    repo.write({ 'app.py': filler(3) });
    server.answer = () => ({ reply: { findings: [] }, usage: { input: 1000, cached: 800, output: 20 } });
    const run = async (...flags) =>
      (await proofmark(repo.dir, ['review', '--depth', 'quick', ...flags], { env: server.env() })).stdout;
    expect(JSON.parse(await run('--format', 'json'))).toMatchObject({ tokens: 1020, cachedTokens: 800 });
    expect(await run()).toContain('The model used 1,020 tokens, including 800 cached tokens.');
  });
});

describe('a request that shares a prefix', () => {
  afterEach(() => void vi.useRealTimers());

  test.each([
    ['the first token', ({ onStart }) => onStart()],
    ['the failure of the first', ({ fail }) => fail(new Error('refused'))],
    ['a few seconds', () => vi.advanceTimersByTimeAsync(4000)],
  ])('waits for %s, unless the prefix is too short to cache', async (_, event) => {
    vi.useFakeTimers();
    const warming = new CacheWarming();
    const started = [];
    const send = (prefix) =>
      warming.send(prefix, (onStart) => new Promise((_, fail) => started.push({ onStart, fail }))).catch(() => {});
    for (const prefix of ['a'.repeat(5000), 'a'.repeat(5000), 'short', 'short']) void send(prefix);
    await vi.advanceTimersByTimeAsync(100);
    expect(started).toHaveLength(3);
    await event(started[0]);
    await vi.advanceTimersByTimeAsync(0);
    expect(started).toHaveLength(4);
  });
});
