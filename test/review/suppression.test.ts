import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { configSchema } from '../../src/review/config/schema.ts';
import { parseDirectives } from '../../src/review/suppression/inline.ts';
import { learnFromDismissals } from '../../src/review/suppression/learning.ts';
import { suppress } from '../../src/review/suppression/suppress.ts';
import { changeOf } from '../support/checks.ts';
import { finding } from '../support/fixtures.ts';

const RULE = 'security/eval';
const COMMENT = `# proofmark-ignore ${RULE}: the input is a constant`;
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);

async function outcome(text: string, { base = '', config = {}, found = {}, ...options } = {}) {
  const change = {
    ...(await changeOf({ base: { 'src/a.py': base }, head: { 'src/a.py': text } })),
    baseSha: 'base',
    isAuthorTrusted: options.isAuthorTrusted,
  };
  const diagnostic = finding({ rule: RULE, file: 'src/a.py', line: 2, endLine: 2, severity: 'medium', ...found });
  const result = await suppress([diagnostic], change, configSchema.parse(config), options);
  return { ...result, ...result.diagnostics[0] };
}

describe('an inline comment', () => {
  test.each([
    ['on the line above', `${COMMENT}\neval(x)\n`],
    ['on the same line', `x = 1\neval(x)  ${COMMENT}\n`],
    ['for the whole file', `x = 1\neval(x)\n\n\n${COMMENT.replace('ignore', 'ignore-file')}\n`],
    ['by prefix, in capitals', '# PROOFMARK-IGNORE docs, Security -- the input is a constant\neval(x)\n'],
  ])('suppresses %s', async (_, text) => {
    expect(await outcome(text)).toMatchObject({
      status: 'suppressed',
      reason: expect.stringContaining('the input is a constant'),
      added: [{ file: 'src/a.py', objection: undefined }],
    });
  });

  test.each([
    ['names another rule', '# proofmark-ignore security/eva: typo\neval(x)\n'],
    ['is in a string', `note = "${COMMENT}"\neval(x)\n`],
    ['trails the line above', `x = 1  ${COMMENT}\neval(x)\n`],
    ['gives no reason', `# proofmark-ignore ${RULE}:\neval(x)\n`],
  ])('does nothing if it %s', async (_, text) => {
    expect((await outcome(text)).status).toBe('open');
  });

  test('from an author without write access is shown and does not count, unless it was there before', async () => {
    const isAuthorTrusted = async () => false;
    expect(await outcome(`${COMMENT}\neval(x)\n`, { isAuthorTrusted })).toMatchObject({
      status: 'open',
      added: [{ line: 1, objection: 'the author has no write access' }],
    });
    expect(await outcome(`${COMMENT}\neval(x)\n`, { isAuthorTrusted, base: `${COMMENT}\neval(y)\n` })).toMatchObject({
      status: 'suppressed',
      added: [],
    });
  });

  test('keeps any reason whole, in each comment style', () => {
    const styles = fc.constantFrom(
      ['a.ts', '// ', ''],
      ['a.c', '/* ', ' */'],
      ['a.md', '<!-- ', ' -->'],
      ['a.sql', '-- ', ''],
    );
    fc.assert(
      fc.property(styles, fc.lorem(), ([path, open, close], reason) => {
        const [directive] = parseDirectives(`${open}proofmark-ignore ${RULE}: ${reason}${close}\n`, path);
        expect(directive).toMatchObject({ rules: [RULE], reason, covers: { line: 1, endLine: 2 } });
      }),
    );
  });
});

test('the config suppresses by rule and path', async () => {
  const config = (paths) => ({ suppress: [{ rule: 'security', paths, reason: 'a sandbox' }] });
  expect(await outcome('\n\n', { config: config(['src/']) })).toMatchObject({ reason: 'By the config: a sandbox' });
  expect((await outcome('\n\n', { config: config(['lib/']) })).status).toBe('open');
});

describe('learning', () => {
  const entry = (days: number) => ({ rule: RULE, path: 'src/', reason: 'why', learnedAt: daysAgo(days).toISOString() });

  test('lasts 180 days', async () => {
    expect((await outcome('\n\n', { learned: [entry(179)] })).status).toBe('suppressed');
    expect((await outcome('\n\n', { learned: [entry(181)] })).status).toBe('open');
  });

  test.each(['high', 'critical'])('never hides a %s finding', async (severity) => {
    const found = { severity, benignReason: 'it documents the pattern' };
    expect(await outcome('\n\n', { learned: [entry(1)], found })).toMatchObject({ status: 'open', newlyLearned: [] });
  });

  test('takes an benignReason from context, unless told not to or the author is a stranger', async () => {
    const found = { benignReason: 'it documents the pattern' };
    expect(await outcome('\n\n', { found })).toMatchObject({
      status: 'suppressed',
      newlyLearned: [{ rule: RULE, path: 'src/a.py', reason: found.benignReason }],
    });
    expect((await outcome('\n\n', { found, learn: false })).status).toBe('open');
    expect((await outcome('\n\n', { found, isAuthorTrusted: async () => false })).status).toBe('open');
  });

  test('needs three recent dismissals in one folder, over more than one pull request', () => {
    const dismissal = (pullNumber, file = 'src/a.py', days = 1) => ({
      rule: RULE,
      file,
      pullNumber,
      reason: 'fine',
      at: daysAgo(days),
    });
    expect(learnFromDismissals([dismissal(1), dismissal(1, 'src/b.py'), dismissal(2)])).toMatchObject([
      { path: 'src/' },
    ]);
    expect(learnFromDismissals([dismissal(1), dismissal(1), dismissal(1)])).toEqual([]);
    expect(learnFromDismissals([dismissal(1), dismissal(2), dismissal(3, 'lib/a.py')])).toEqual([]);
    expect(learnFromDismissals([dismissal(1), dismissal(2), dismissal(3, 'src/a.py', 200)])).toEqual([]);
  });
});
