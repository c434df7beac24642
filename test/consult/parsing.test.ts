import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openCheckout, readWorkTreeChange } from '../../src/adapters/git/work-tree.ts';
import { TOOLS } from '../../src/adapters/models/tools/registry.ts';
import { TOOL_NAMES } from '../../src/core/config/consult.ts';
import { redact } from '../../src/core/redact.ts';
import { diffContext } from '../../src/features/consult/context.ts';
import { ANSWERS } from '../support/ai-tools.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';

describe.each(TOOL_NAMES)('the output of %s', (tool) => {
  const read = (stdout: string) => TOOLS[tool].read({ stdout, stderr: '' });

  it('gives back any answer, after a warning and with either line end', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), fc.constantFrom('\n', '\r\n'), (answer, lineEnd) => {
        const stdout = `Warning: no colours\n${ANSWERS[tool](answer, 'id-1')}`.replaceAll('\n', lineEnd);
        expect(read(stdout)).toMatchObject({ answer, sessionId: 'id-1' });
      }),
    );
  });

  it('takes no other JSON for an answer', () => {
    fc.assert(fc.property(fc.json(), (text) => read(text) === undefined));
  });
});

it.each([
  [
    'gemini',
    '',
    'Warning\n    at run {\n  status: 400\n}\n{\n  "error": {\n    "message": "no",\n    "code": 400\n  }\n}\n',
  ],
  ['codex', '{"type":"turn.failed","error":{"message":"no"}}\n', 'warning: unrelated'],
  ['opencode', '{"type":"error","error":{"name":"APIError","data":{"message":"no"}}}\n', ''],
  ['copilot', '{"type":"session.error","data":{"message":"no"}}\n{"type":"result","exitCode":1}\n', ''],
] as const)('finds the cause in a failure of %s', (tool, stdout, stderr) => {
  expect(TOOLS[tool].read({ stdout, stderr })).toMatchObject({ error: 'no' });
});

it('redacts every form of key that an answer may repeat', () => {
  const body = 'a1B2'.repeat(10);
  const keys = [
    ...['sk-ant-api03-', 'sk-proj-', 'AIza', 'ya29.', 'GOCSPX-', 'github_pat_'].map((prefix) => prefix + body),
    ...[...'pousr'].map((kind) => `gh${kind}_${body}`),
    `v1.${'0f'.repeat(20)}`,
    `ASIA${'Z7'.repeat(8)}`,
  ];
  for (const key of keys) expect(redact(`Use ${key} here`)).toBe('Use [redacted] here');
  for (const start of ['aws_secret_access_key = ', 'EXA_API_KEY=', 'Authorization: Bearer ']) {
    expect(redact(start + body)).toBe(`${start}[redacted]`);
  }
  expect(redact('MY_API_KEY="ab.c!1"')).toBe('MY_API_KEY="[redacted]"');
  expect(redact('MY_API_KEY=$FROM_VAULT')).toBe('MY_API_KEY=$FROM_VAULT');
});

it('writes a diff whose lines and numbers agree with both sides', async () => {
  const file = fc.array(fc.constantFrom(...'abcdef'), { minLength: 1, maxLength: 30, size: 'max' });
  const pairs = fc.sample(fc.tuple(file, file), 40);
  const side = (which: number) =>
    Object.fromEntries(pairs.map((pair, n) => [`${n}.txt`, `${pair[which]!.join('\n')}\n`]));
  const repo = new Repo(side(0));
  repo.write(side(1));
  const { text } = await diffContext(await readWorkTreeChange(await openCheckout(repo.dir), 'HEAD', []));

  const patches = tempDir();
  writeFiles(patches, { patch: `${text}\n` });
  repo.git('checkout', '.');
  repo.git('apply', '--unidiff-zero', join(patches, 'patch'));
  for (const [path, content] of Object.entries(side(1)))
    expect(readFileSync(join(repo.dir, path), 'utf8')).toBe(content);
});
