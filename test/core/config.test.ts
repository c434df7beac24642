import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { packagePath } from '../../src/core/package.ts';
import { parseConfig } from '../../src/review/config/parse.ts';
import { configSchema, defaultConfig } from '../../src/review/config/schema.ts';

function parse(text: string, encoding: BufferEncoding = 'utf8') {
  const bytes = Buffer.from(text, encoding);
  return parseConfig({ size: bytes.length, bytes });
}

test.each(['', '# nothing yet\n', 'checks:\n  # secrets: false\n'])('%j means the defaults', (text) => {
  expect(parse(text).config).toEqual(defaultConfig());
});

test('a file from Windows, with the words that people use, reads like a clean one', () => {
  const typed = parse('\ufefffail-on: Medium\r\ndrafts: yes\r\nchecks:\r\n  text: Off\r\n', 'utf16le');
  expect(typed.config).toMatchObject({ 'fail-on': 'medium', drafts: true, checks: { text: false } });
});

test.each([
  ['drafts: true\nfail-on: severe\n', 2, '`fail-on`: expected one of critical, high, medium, low'],
  ['\n\nmodel-url: https://example.com\n', 3, '`model-url`: unknown key.'],
  ['checks:\n  secret: false\n', 2, 'no such check. Did you mean `secrets`?'],
  ['rules:\n  security/commited-secret: off\n', 2, 'Did you mean `security/committed-secret`?'],
  ['ignore:\n  - a\n  - 5\n', 3, '`ignore.1`: expected string'],
  ['ignore: ["*a*a*a*a*a*a*a*b"]\n', 1, 'at most 6 wildcards'],
  ['max-comments: 500\n', 1, '`max-comments`'],
  ['suppress:\n  - rule: security\n', 2, 'expected a reason'],
  ['drafts: true\ndrafts: false\n', 2, 'unique'],
  ['a: [\n', 2, ']'],
  ['- a list\n', 1, 'expected object'],
  [`${'# padding\n'.repeat(30_000)}`, 1, 'over 256 KB'],
])('invalid config %# is reported with its line and key', (text, line, message) => {
  expect(parse(text)).toEqual({ errors: [{ line, message: expect.stringContaining(message) }] });
});

test('an alias bomb, deep nesting or any other text gives errors, never an exception', () => {
  const bomb = Array.from({ length: 12 }, (_, n) => `k${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : 'x')}]`).join(
    '\n',
  );
  expect(parse(bomb).errors).toHaveLength(1);
  expect(parse(`ignore: ${'['.repeat(20_000)}`).errors).toHaveLength(1);
  const fragments = fc.constantFrom(
    'checks',
    'ignore',
    '__proto__',
    ': ',
    '\n',
    '  ',
    '- ',
    '[',
    '{',
    '"',
    '&a',
    '*a',
    '!!x',
    '~',
  );
  fc.assert(
    fc.property(fc.string({ unit: fragments }), (text) => {
      const { config, errors } = parse(text);
      expect(Boolean(config)).not.toBe(Boolean(errors?.length));
    }),
  );
});

test('the manual names every key, and its example passes both the parser and the published schema', () => {
  const manual = readFileSync(packagePath('docs/configuration.md'), 'utf8');
  for (const key of Object.keys(configSchema.shape)) expect(manual).toContain(`\`${key}\``);
  const example = /```yaml\n(.*?)```/s.exec(manual)[1];
  expect(parse(example).errors).toBeUndefined();
  const validate = new Ajv({ strict: false }).compile(
    JSON.parse(readFileSync(packagePath('docs/proofmark.schema.json'), 'utf8')),
  );
  expect([validate(parseYaml(example)), validate({ fail_on: 'high' })]).toEqual([true, false]);
});
