import { mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { describe, expect, it } from 'vitest';
import { Snapshot } from '../../src/core/snapshot.ts';
import { arePaths, chooseAction } from '../../src/features/discover/action.ts';
import {
  type DiscoveryFinding,
  isCandidate,
  isSensitive,
  mergeFindings,
  scoreOf,
} from '../../src/features/discover/finding.ts';
import { likelyFiles } from '../../src/features/discover/likely-files.ts';
import { choosePerspectives } from '../../src/features/discover/perspectives.ts';
import { parseReport } from '../../src/features/discover/report-text.ts';
import { IssueStore, parseRows } from '../../src/features/discover/store/issues.ts';
import { Run } from '../../src/features/discover/store/run.ts';
import { readTarget } from '../../src/features/discover/target.ts';
import { parseRequest } from '../../src/jobs/commands/discover.ts';
import { passage } from '../../src/render/passage.ts';
import { tempDir, writeFiles } from '../support/repo.ts';

function snapshot(files: Record<string, string>) {
  const stored = (path: string) => ({ size: files[path]!.length, bytes: Buffer.from(files[path]!) });
  return new Snapshot({
    list: async () => Object.keys(files),
    read: async (paths) => new Map(paths.filter((path) => path in files).map((path) => [path, stored(path)])),
  });
}

it.each([
  ['https://github.com/acme/shop/issues/7#issuecomment-1', 'new', true],
  ['#7', 'new', true],
  [`The and/or ${'x'.repeat(68)}`, 'new', true],
  [`The and/or ${'x'.repeat(69)}`, 'discover-by-prompt', true],
  ['src/**/*.ts, lib/*.py', 'discover', true],
  ['gone.js', 'discover', true],
  ['app.js crashes', 'new', true],
  ['auth', 'new', false],
  [`${'Long words. '.repeat(8)} Expected: none`, 'discover-by-prompt', false],
])('takes %s for %s', (input, action, isCertain) => {
  expect(chooseAction(input, { isPath: false, hasScope: false })).toEqual({ action, isCertain });
});

it.each([
  [['src/**/*.ts', 'lib/*.py'], true],
  [['src', 'gone.js'], true],
  [['src,lib'], true],
  [['src', '!lib'], true],
  [['src', 'crashes'], false],
  [['app.js crashes'], false],
  [['https://github.com/acme/shop/issues/7'], false],
])('takes %j for paths: %s', (words, expected) => {
  expect(arePaths(words, (path) => ['src', 'lib'].includes(path))).toBe(expected);
});

it('tells the security preset from the perspective', () => {
  expect(choosePerspectives('Security', undefined)).toEqual(['security']);
  expect(choosePerspectives(undefined, 'security')).toEqual(['security', 'performance']);
  expect(choosePerspectives('quick,ux', undefined)).toEqual(['bug', 'ux', 'test', 'quality']);
  expect(() => choosePerspectives('bugs', undefined)).toThrow('Did you mean `bug`?');
});

it.each([
  ['critical', 0.1, 0.1, true],
  ['high', 0.5, 0.4, true],
  ['medium', 0.9, 0.45, true],
  ['medium', 0.89, 0.445, false],
  ['low', 1, 0.2, false],
] as const)('scores %s at %d', (severity, certainty, score, candidate) => {
  expect([scoreOf({ severity, certainty }), isCandidate({ severity, certainty })]).toEqual([score, candidate]);
});

describe('merging', () => {
  const seen = (rule: string, line: number, description: string, more = {}) =>
    ({
      rule,
      file: 'a.js',
      line,
      endLine: line,
      description,
      severity: 'medium',
      certainty: 0.9,
      perspectives: [rule.split('/')[1]],
      ...more,
    }) as DiscoveryFinding;

  it('joins one problem at one place, and keeps other problems and places apart', () => {
    const merged = mergeFindings([
      seen('model/bug', 5, 'The user can be null here.'),
      seen('model/quality', 5, 'A null user is not checked for.', { severity: 'high' }),
      seen('model/ux', 5, 'The user may be null.', { severity: 'critical', certainty: 0.1 }),
      seen('model/performance', 5, 'A query for each row.'),
      seen('model/bug', 6, 'The user can be null here.'),
      seen('model/quality', 5, 'The user can be null here.', { file: 'b.js' }),
    ]);
    expect(merged.map(({ line, severity, perspectives }) => [line, severity, perspectives.join()])).toEqual([
      [5, 'high', 'bug,quality,ux'],
      [5, 'medium', 'performance'],
      [6, 'medium', 'bug'],
      [5, 'medium', 'quality'],
    ]);
  });

  it('takes a hole for sensitive whichever perspective saw it', () => {
    expect(isSensitive(seen('model/bug', 1, 'The name allows SQL injection.'))).toBe(true);
    expect(isSensitive(seen('model/bug', 1, 'The total is off by one.'))).toBe(false);
  });
});

describe('a report', () => {
  it('is read from a line of text, or from an issue template', () => {
    const fields = { expected: 'a page', actual: 'a 500', steps: ['Open it', 'Press save'] };
    expect(
      parseReport(
        'Saving fails in v1.2. EXPECTED: a page, Actual: a 500 Steps: 1. Open it 2. Press save Affects: a.js, b.js',
      ),
    ).toEqual({
      title: 'Saving fails in v1.2',
      affects: ['a.js', 'b.js'],
      ...fields,
    });
    const template =
      '### Steps to reproduce\n- Open it\n- Press save\n\n**Expected behavior**\na page\n## Actual result\na 500\n### Version\n3';
    expect(parseReport(template)).toMatchObject(fields);
  });

  it('gives back the fields that were written, and always a short title', () => {
    const words = fc.stringMatching(/^[a-z]{1,8}(?: [a-z]{1,8}){0,20}$/);
    fc.assert(
      fc.property(words, words, (expected, actual) => {
        expect(parseReport(`Expected: ${expected}\nActual: ${actual}`)).toMatchObject({ expected, actual });
      }),
    );
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 300 }), (text) => parseReport(text).title.length <= 60),
    );
  });

  it('points at the files that it names, quotes or sounds like', async () => {
    const files = snapshot({
      'src/cart.js': '',
      'src/util.js': 'applyCoupon()',
      'lib/x.py': '',
      'src/other.js': '',
      'cart.md': '',
    });
    expect(await likelyFiles('Carts crash in applyCoupon at /app/lib/x.py:3', files, [])).toEqual([
      'lib/x.py',
      'src/util.js',
      'src/cart.js',
    ]);
  });
});

it('selects files by name, folder and glob, from where the user stands', async () => {
  const paths = ['a.js', 'app/[id]/page.js', 'app/b.py', 'app/deep/c.js', 'app/vendor/d.js', '.workflow/e.js'];
  const files = snapshot(Object.fromEntries(paths.map((path) => [path, 'text\n'])));
  const select = async (pattern: string, from = '') =>
    (await readTarget(files, { patterns: [pattern], from, ignore: [] })).files.map(({ path }) => path);
  expect(await select('app/[id]')).toEqual(['app/[id]/page.js']);
  expect(await select('*.{js,py}, !app/deep, !app/[id]')).toEqual(['a.js', 'app/b.py']);
  expect(await select('*.js', 'app/deep')).toEqual(['app/deep/c.js']);
  expect(await select('..\\a.js', 'app')).toEqual(['a.js']);
  await expect(select('../*.js')).rejects.toThrow('No file matches');
  await expect(select('app/vendor')).rejects.toThrow('can be scanned');
});

it("reads a comment's flags wherever they stand", () => {
  expect(parseRequest('--preset=quick `src/**/*.js` --include-security')).toEqual({
    input: 'src/**/*.js',
    flags: { preset: 'quick', 'include-security': '' },
  });
  expect(() => parseRequest('src --execute')).toThrow('does not take `--execute`');
  const prose = fc.stringMatching(/^[a-z.,]{1,8}(?: [a-z.,]{1,8}){0,9}$/);
  fc.assert(fc.property(prose, (text) => parseRequest(`${text} --depth deep`).input === text));
});

it('lets no link, image, markup or mention out of a passage, and keeps its code', () => {
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const pieces = [
    '```',
    '~~~',
    '````js',
    '\n',
    '\n\n',
    '- ',
    '1. ',
    '    ',
    '![a](https://a.example)',
    '<img src=x>',
    '@team',
    '`',
    '[a]: b',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14 }), (parts) => {
      const html = markdown.render(passage(parts.join(''), 2000));
      expect(html).not.toMatch(/<img|<a href="https/);
      expect(html.replace(/<pre>[\s\S]*?<\/pre>/g, '')).not.toContain('@team');
    }),
    { numRuns: 2000 },
  );
  expect(passage('- one\n```js\na < b\n```', 100)).toBe('- one\n```js\na < b\n```');
  expect(passage('<'.repeat(500), 100).length).toBeLessThanOrEqual(100);
});

describe('the store', () => {
  const issue = (id: string) => ({ id, title: id, status: 'registered', priority: 3 });

  it('gives runs that start together folders of their own', async () => {
    const root = tempDir();
    const runs = await Promise.all([1, 2, 3].map(() => Run.start(root, 'DSC', {})));
    expect(new Set(runs.map(({ id }) => id)).size).toBe(3);
    for (const { id } of runs) expect(id).toMatch(/^DSC-\d{8}-\d{6}$/);
  });

  it("takes over a dead run's lock, one writer at a time", async () => {
    const root = tempDir();
    const lock = '.workflow/issues/.issues.lock/dead';
    writeFiles(root, { [lock]: '' });
    utimesSync(join(root, lock), 0, 0);
    await Promise.all(Array.from({ length: 12 }, () => new IssueStore(root).put((all) => issue(`N${all.length}`))));
    expect(await new IssueStore(root).all()).toHaveLength(12);
  });

  it('reads a file saved as UTF-16, and keeps the lines that it cannot read', async () => {
    const root = tempDir();
    const text = `\ufeff{"id":"A","title":"é","theirs":1}\r\n\r\n{"id":"B",\r\n`;
    writeFiles(root, { '.workflow/issues/issues.jsonl': Buffer.from(text, 'utf16le') });
    const store = new IssueStore(root);
    await store.update('a', { status: 'paused' });
    const reread = new IssueStore(root);
    expect(await reread.all()).toMatchObject([{ id: 'A', title: 'é', theirs: 1, status: 'paused' }]);
    expect([...store.warnings, ...reread.warnings].join()).toMatch(/Line 3 of .*Line 2 of/);
  });

  it('says when it has to guess at a code page', async () => {
    const store = new IssueStore(tempDir());
    writeFiles(store.root, { '.workflow/issues/issues.jsonl': Buffer.from('{"id":"A","title":"é"}', 'latin1') });
    expect(await store.all()).toMatchObject([{ title: 'é' }]);
    expect([...store.warnings].join()).toContain('not valid UTF-8');
  });

  it('reads back any issue, and loses no line of any text', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => {
        expect(parseRows(JSON.stringify({ id: 'A', title: text }))).toMatchObject([{ issue: { title: text } }]);
        expect(
          parseRows(text)
            .map(({ line }) => line)
            .join('\n'),
        ).toBe(text);
      }),
    );
  });

  it('writes through no symlink that a checkout holds', async () => {
    const root = tempDir();
    mkdirSync(join(root, '.workflow'));
    symlinkSync(tempDir(), join(root, '.workflow/issues'));
    await expect(new IssueStore(root).put(() => issue('A'))).rejects.toThrow('symlink');
  });
});
