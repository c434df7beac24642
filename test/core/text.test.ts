import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathMatcher } from '../../src/core/globs.ts';
import { redact } from '../../src/core/redact.ts';
import { decodeText, isBinary, lineLocator } from '../../src/core/text.ts';
import { fakeToken } from '../support/fixtures.ts';

const lines = fc.array(
  fc.string({ unit: 'grapheme' }).map((text) => `value = "${text}" # and a remark in plain ASCII, as code has`),
  { minLength: 1 },
);

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16LE with no mark', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-32', (text) => Buffer.from(Uint32Array.from([...`\ufeff${text}`], (char) => char.codePointAt(0)).buffer)],
])('%s with any line end decodes to the same text', (_, encode) => {
  fc.assert(
    fc.property(lines, fc.constantFrom('\n', '\r\n', '\r'), (content, lineEnd) => {
      const bytes = encode(content.join(lineEnd));
      expect(isBinary(bytes)).toBe(false);
      expect(decodeText(bytes).text).toBe(content.join('\n'));
    }),
  );
});

test('any bytes decode, and a legacy code page keeps its ASCII', () => {
  fc.assert(fc.property(fc.uint8Array(), (bytes) => typeof decodeText(bytes).text === 'string'));
  expect(decodeText(Buffer.from('caf\xe9 = 1', 'latin1'))).toMatchObject({ text: 'café = 1', encoding: 'latin1' });
});

test('an offset is on the line that counting newlines gives', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom('a', '\n') }), fc.nat(12), (text, offset) => {
      expect(lineLocator(text)(offset)).toBe(text.slice(0, offset).split('\n').length);
    }),
  );
});

test.each([
  [['*.log'], 'a/.b/c.log', true],
  [['build'], 'pkg/build/out.js', true],
  [['/build'], 'pkg/build/out.js', false],
  [['docs/'], 'docs/a/b.md', true],
  [['src/*.js'], 'src/a/b.js', false],
  [['src/**', '!src/keep.js'], 'src/keep.js', false],
  [['**'], 'any/thing', true],
])('the patterns %j on %s give %s', (patterns, path, matches) => {
  expect(pathMatcher(patterns)(path)).toBe(matches);
});

test.each([
  ['token ', fakeToken()],
  ['', ['ghs', '12345', 'eyJhbGciOi.eyJpc3MiOi-x_y.c2lnbmF0dXJl'].join('_')],
  ['key=', ['sk', 'ant', 'api03', 'A'.repeat(30)].join('-')],
  ['Authorization: Bearer ', 'abcdefghijklmnop'],
  ['STRIPE_API_KEY=', 'q7Lm2Vx9Tz4K'],
])('%s%s is masked', (before, secret) => {
  expect(redact(`see ${before}${secret} here`)).toBe(`see ${before}[redacted] here`);
});

test('ordinary text is not masked', () => {
  const text = 'The task-scheduler-configuration of the bearer instrument: API_KEY = process.env.API_KEY';
  expect(redact(text)).toBe(text);
});
