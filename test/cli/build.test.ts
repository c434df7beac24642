import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/core/package.ts';
import { spawnProofmark } from '../support/built-cli.ts';
import { tempDir } from '../support/repo.ts';

test('the stack of an unexpected error names the line in the source', async () => {
  const fault = "process.stdout.write = () => { throw new TypeError('planted'); }";
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(fault)}`;
  const { code, stderr } = await spawnProofmark(tempDir(), ['rules'], { env: { NODE_OPTIONS } });
  expect([code, stderr]).toEqual([2, expect.stringContaining('TypeError: planted')]);
  const [, file, line] = /(src\/cli\/\S+\.ts):(\d+):\d+/.exec(stderr)!;
  expect(readFileSync(packagePath(file!), 'utf8').split('\n')[Number(line) - 1]).toContain('stdout.write');
});

test('the build holds only the entries that the product starts', () => {
  const files = readdirSync(packagePath('dist'), { recursive: true, encoding: 'utf8' });
  expect(files.filter((path) => path.endsWith('.js') && !path.startsWith('chunks/')).sort()).toEqual([
    'adapters/db/embedded/supervisor.js',
    'cli/main.js',
    'cli/run.js',
    'review/sandbox/child.js',
  ]);
});

test.each([
  [['--help'], 0, 'stdout', 'Usage: proofmark'],
  [['--no-such-flag'], 2, 'stderr', 'unknown option'],
  [['review', '--format', 'json'], 2, 'stdout', '"error"'],
])('the built command ends %j with code %i', async (args, code, stream, text) => {
  expect(await spawnProofmark(tempDir(), args)).toMatchObject({ code, [stream]: expect.stringContaining(text) });
});
