import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { readCommitChange } from '../../src/adapters/git/commit-change.ts';
import { RepoCache } from '../../src/adapters/git/repo-cache.ts';
import { Git } from '../../src/adapters/git/run.ts';
import { Snapshot } from '../../src/core/snapshot.ts';
import { readOnlyTools } from '../../src/review/model/tools.ts';
import { changeOf } from '../support/checks.ts';
import { Repo, tempDir } from '../support/repo.ts';

const TOKEN = `ghp_${'a1B2c3'.repeat(6)}`;
const numbers = (count: number) => Array.from({ length: count }, (_, index) => `row ${index + 1}\n`).join('');
const body = (result: string) => result.split('\n').slice(1, -1);

async function toolsFor(trees, ignore: string[] = []) {
  const change = await changeOf(trees);
  return readOnlyTools(change.head, ignore, change);
}

describe('read_file', () => {
  test('reads a range at the head or the base', async () => {
    const { read_file } = await toolsFor({ base: { 'a.py': 'old\n' }, head: { 'a.py': numbers(9) } });
    expect(body(await read_file.run({ path: './a.py', line: 3, endLine: 4 }))).toEqual([
      '3   row 3',
      '4   row 4',
      '(9 lines in all)',
    ]);
    expect(body(await read_file.run({ path: 'a.py', base: true }))).toEqual(['1   old', '(1 line in all)']);
  });

  test('says where it cut a long range', async () => {
    const { read_file } = await toolsFor({ head: { 'a.py': numbers(5000) } });
    const rows = body(await read_file.run({ path: 'a.py', endLine: 5000 }));
    expect(rows.at(-1)).toBe(`(5,000 lines in all; cut before line ${rows.length})`);
  });
});

describe('search', () => {
  test('shows context, and pages through every match once', async () => {
    const { search } = await toolsFor({ head: { 'a.py': numbers(40), 'b.py': numbers(5) } });
    expect(body(await search.run({ text: 'row 17', context: 1 }))).toEqual([
      '16- row 16',
      'a.py:17: row 17',
      '18- row 18',
    ]);
    const first = body(await search.run({ text: 'row' }));
    expect(first.pop()).toBe('(for more, set skip to 30)');
    expect(new Set([...first, ...body(await search.run({ text: 'row', skip: 30 }))]).size).toBe(45);
    expect(body(await search.run({ text: 'row', skip: 99 }))).toEqual(['(the matches end at 45)']);
  });

  test('finds any part of any line, in any encoding', async () => {
    let seed = 7;
    const random = (below: number) => {
      seed = (seed * 48271) % 2147483647;
      return seed % below;
    };
    const texts = Array.from({ length: 40 }, () =>
      Array.from({ length: 10 + random(150) }, () => 'abcdefgh(){}é語'[random(14)]).join(''),
    );
    const encode = (text: string, index: number) => Buffer.from(`\ufeff${text}\r\n`, index % 2 ? 'utf16le' : 'utf8');
    const { search } = await toolsFor({
      head: Object.fromEntries(texts.map((text, index) => [`${index}.py`, encode(text, index)])),
    });
    for (const [index, text] of texts.entries()) {
      const start = random(text.length - 5);
      expect(await search.run({ text: text.slice(start, start + 5) })).toContain(`\n${index}.py:1: ${text}\n`);
    }
  });

  test('reaches the last of many files and vendored code, and reads the tree only once', async () => {
    const paths = ['vendor/lib.go', ...Array.from({ length: 4000 }, (_, index) => `src/${index}.go`)];
    const stored = (path: string) => ({ size: 30, bytes: Buffer.from(/vendor|3999/.test(path) ? 'needle' : 'hay') });
    const read = vi.fn(async (wanted: string[]) => new Map(wanted.map((path) => [path, stored(path)])));
    const { search } = readOnlyTools(new Snapshot({ list: async () => paths, read }), []);
    expect(body(await search.run({ text: 'needle' }))).toEqual(['src/3999.go:1: needle', 'vendor/lib.go:1: needle']);
    read.mockClear();
    expect(body(await search.run({ text: 'thimble' }))).toEqual(['No match.']);
    expect(read).not.toHaveBeenCalled();
  });

  test('does not say "no match" for what it cannot search', async () => {
    const { search } = await toolsFor({ head: { 'src/a.py': 'a\nb\n', 'big.sql': 'x\n'.repeat(1_100_000) } });
    expect(body(await search.run({ text: 'needle' }))).toEqual([
      'No match in the files searched.',
      'Not searched: `big.sql` (too large).',
    ]);
    expect(await search.run({ text: 'needle', path: 'sr' })).toMatch(/^Nothing was searched/);
    expect(await search.run({ text: 'a\nb' })).toMatch(/^Nothing was searched/);
  });

  test('gives up on a source that is down, and says so', async () => {
    const paths = Array.from({ length: 1000 }, (_, index) => `${index}.go`);
    const read = vi.fn(() => Promise.reject(new Error('the network is down')));
    const { search } = readOnlyTools(new Snapshot({ list: async () => paths, read }), []);
    expect(await search.run({ text: 'needle' })).toContain('997 more files (not reached');
    expect(read.mock.calls.length).toBeLessThan(50);
  });

  test('fills a blobless cache with one fetch, and survives a lost blob', async () => {
    const files = Object.fromEntries(Array.from({ length: 6 }, (_, index) => [`${index}.py`, `needle = ${index}\n`]));
    const repo = new Repo(files);
    repo.git('config', 'uploadpack.allowFilter', 'true');
    const sha = repo.git('rev-parse', 'HEAD');
    const cache = new RepoCache(join(tempDir(), 'cache.git'), {
      url: `file://${repo.dir}`,
      token: async () => undefined,
    });
    await cache.fetch([sha]);
    const fetchBlobs = vi.spyOn(cache, 'fetchBlobs');
    const searchIn = async (store) => {
      const { head } = await readCommitChange(store, { baseSha: sha, headSha: sha }, []);
      return body(await readOnlyTools(head, []).search.run({ text: 'needle' }));
    };
    expect(await searchIn(cache)).toHaveLength(6);
    expect(fetchBlobs).toHaveBeenCalledTimes(1);

    const oid = repo.git('rev-parse', 'HEAD:2.py');
    rmSync(join(repo.dir, '.git/objects', oid.slice(0, 2), oid.slice(2)));
    const rows = await searchIn({ git: new Git(repo.dir) });
    expect(rows.pop()).toBe('Not searched: `2.py` (unreadable).');
    expect(rows).toHaveLength(5);
  });
});

test('secrets are masked, and ignored and secret files are out of reach on both sides', async () => {
  const tree = { 'a.py': `key = "${TOKEN}"\n`, '.env': 'key = hidden\n', 'legacy/b.py': 'key = hidden\n' };
  const change = await changeOf({ base: { ...tree, 'old.txt': 'key = hidden\n' }, head: tree });
  const renamed = { ...change.files[0], path: '.env', basePath: 'old.txt' };
  const { read_file, search } = readOnlyTools(change.head, ['legacy'], { ...change, files: [renamed] });
  for (const base of [false, true]) {
    for (const path of ['.env', 'legacy/b.py', 'x/../.env', 'old.txt', '../a.py'])
      expect(await read_file.run({ path, base })).toBe('There is no such readable file.');
    expect(await read_file.run({ path: 'a.py', base })).toContain('key = "[redacted]"');
    expect(await search.run({ text: 'key', context: 3, base })).not.toMatch(/hidden|ghp_/);
    expect(await search.run({ text: 'ghp_a1', base })).toContain('No match in the files searched.');
  }
});
