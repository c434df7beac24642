import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyFixes } from '../../src/adapters/git/apply-fixes.ts';
import { fixBytes } from '../../src/adapters/git/fix-bytes.ts';
import { applyFix } from '../../src/core/finding.ts';
import { decodeText } from '../../src/core/text.ts';
import { tempDir, writeFiles } from '../support/repo.ts';

const onLine = (line, ...lines) => ({ line, endLine: line, lines });
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (point) => point.codePointAt(0)).buffer);
const ENCODERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16LE without a mark': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-32LE': (text) => utf32(`\ufeff${text}`),
  'UTF-32BE': (text) => utf32(`\ufeff${text}`).swap32(),
  'a legacy code page': (text) => Buffer.from(text, 'latin1'),
};

describe('fixBytes', () => {
  test.each(Object.entries(ENCODERS))('keeps %s and mixed line ends', (_name, encode) => {
    const { bytes } = fixBytes(encode('café\r\nold\nthird\r\nlast'), [onLine(4, 'x', 'y'), onLine(2, 'né', 'w')]);
    expect(bytes).toEqual(encode('café\r\nné\nw\nthird\r\nx\r\ny'));
  });

  test('agrees with applyFix on the decoded text', () => {
    const line = fc.string({ unit: fc.constantFrom('a', ' ', '\u0a0a', '\u0100', '😀'), minLength: 1 });
    const encoder = fc.constantFrom('UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE');
    const ends = fc.constantFrom('\n', '\r\n', '\r');
    fc.assert(
      fc.property(
        fc.array(line, { minLength: 2 }),
        ends,
        encoder,
        fc.nat(),
        fc.array(line),
        (old, end, name, at, lines) => {
          const fix = { ...onLine((at % old.length) + 1), lines };
          const { bytes } = fixBytes(ENCODERS[name](`start${old.join(end)}`), [fix]);
          expect(decodeText(bytes).text).toBe(applyFix(`start${old.join('\n')}`, fix));
        },
      ),
    );
  });

  test('leaves out fixes that overlap, miss the file or cannot be encoded', () => {
    const first = { line: 1, endLine: 2, lines: ['one'] };
    const fixes = [first, onLine(2, 'overlaps'), onLine(3, '→'), onLine(9, 'past the end'), onLine(0, 'before')];
    expect(fixBytes(Buffer.from('a\nb\né\n', 'latin1'), fixes)).toEqual({
      bytes: Buffer.from('one\né\n', 'latin1'),
      applied: [first],
    });
  });

  test('does not rewrite a line that did not decode', () => {
    const bytes = Buffer.from([0xef, 0xbb, 0xbf, 0x61, 0xff, 0x0a]);
    expect(fixBytes(bytes, [onLine(1, 'b\ufffd')])).toEqual({ bytes, applied: [] });
  });

  test('drops a byte-order mark only when asked', () => {
    expect(fixBytes(Buffer.from('\ufeffa\n'), [{ ...onLine(1, 'a'), dropBom: true }]).bytes).toEqual(
      Buffer.from('a\n'),
    );
  });
});

describe('applyFixes', () => {
  const reviewed = Buffer.from('old\n');
  const fixes = [onLine(1, 'new')];

  test('keeps the mode and leaves nothing behind', async () => {
    const dir = tempDir();
    writeFiles(dir, { 'run.sh': reviewed });
    chmodSync(join(dir, 'run.sh'), 0o777);
    expect(await applyFixes(dir, 'run.sh', reviewed, fixes)).toEqual(fixes);
    expect(readFileSync(join(dir, 'run.sh'), 'utf8')).toBe('new\n');
    expect(statSync(join(dir, 'run.sh')).mode & 0o777).toBe(0o777);
    expect(readdirSync(dir)).toEqual(['run.sh']);
  });

  test.each(['link', 'folder/file', '../outside/file', 'edited', 'missing'])('leaves %s alone', async (path) => {
    const dir = tempDir();
    writeFiles(dir, { 'outside/file': reviewed, 'root/edited': 'odd\n' });
    symlinkSync('../outside/file', join(dir, 'root/link'));
    symlinkSync('../outside', join(dir, 'root/folder'));
    expect(await applyFixes(join(dir, 'root'), path, reviewed, fixes)).toEqual([]);
    expect(readFileSync(join(dir, 'outside/file'), 'utf8')).toBe('old\n');
    expect(readFileSync(join(dir, 'root/edited'), 'utf8')).toBe('odd\n');
  });
});
