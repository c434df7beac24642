import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { beforeAll, expect, test, vi } from 'vitest';
import { Snapshot } from '../../src/core/snapshot.ts';
import { defaultConfig } from '../../src/review/config/schema.ts';
import { reviewChange } from '../../src/review/engine.ts';
import { Sandbox } from '../../src/review/sandbox/sandbox.ts';
import { changeOf } from '../support/checks.ts';
import { tempDir } from '../support/repo.ts';

const entry = join(tempDir(), 'unruly-checks.mjs');
beforeAll(async () => {
  const source = fileURLToPath(new URL('unruly-checks.mjs', import.meta.url));
  await build({ entryPoints: [source], outfile: entry, bundle: true, format: 'esm', platform: 'node' });
});

async function review(head, limits = {}, overrides = {}) {
  const sandbox = new Sandbox({ entry, ...limits });
  const checks = [{ id: 'unruly', skipReason: () => undefined }];
  const change = { ...(await changeOf({ head })), ...overrides };
  return reviewChange(change, { config: defaultConfig(), sandbox, checks }).finally(() => sandbox.close());
}

test.each([
  ['hang', { fileMs: 600 }, 'took over 0.6 s of CPU time'],
  ['hang', { fileMs: 600, hasProc: false }, 'took over 0.6 s of CPU time'],
  ['hoard', { memoryMb: 256 }, 'needed over 256 MB of memory'],
  ['crash', {}, 'crashed (SIGKILL)'],
  ['throw', {}, 'cannot parse'],
])(
  'a file that makes a check %s is named, the review is incomplete, and the other files still count',
  async (name, limits, why) => {
    const report = await review({ a: 'before', [name]: 'x', z: 'after' }, limits);
    expect(report).toMatchObject({
      verdict: 'incomplete',
      checks: [{ status: 'failed', reason: `\`${name}\`: ${why}` }],
    });
    expect(report.findings.map(({ description }) => description)).toEqual(['before', 'after']);
  },
);

test('a check has a time cap of its own', async () => {
  expect((await review({ hang: 'x' }, { checkMs: 500 })).checks).toMatchObject([
    { status: 'failed', reason: 'took over 0.5 s of CPU time' },
  ]);
});

test.each([{}, { hasProc: false }])(
  'time without the CPU, as on a busy machine, counts for no cap (%j)',
  async (system) => {
    expect((await review({ sleep: 'x' }, { fileMs: 500, ...system })).checks).toMatchObject([{ status: 'ran' }]);
  },
);

test.each([
  [{ fileWallMs: 300 }, '`stop`: did not finish within 0.3 s'],
  [{ checkWallMs: 300 }, 'did not finish within 0.3 s'],
])('a process that is stuck without using the CPU ends at the wall limit %j', async (limits, reason) => {
  expect((await review({ stop: 'x' }, limits)).checks).toMatchObject([{ status: 'failed', reason }]);
});

test("a check sees none of its parent's environment", async () => {
  vi.stubEnv('PRIVATE_KEY', 'planted');
  expect((await review({ a: 'x' })).notes.filter((name) => !name.startsWith('__CF'))).toEqual([]);
});

test('a secret that one check saw is masked in what any says, and a fix that holds it is dropped', async () => {
  expect((await review({ a: 'login("hunter2")' })).findings).toMatchObject([
    { description: 'login("[redacted]")', fix: undefined },
  ]);
});

test('a file that cannot be fetched fails the job, so that it is retried, and not the check', async () => {
  const head = new Snapshot({ read: () => Promise.reject(new Error('the network is down')) });
  await expect(review({ a: 'x' }, {}, { head })).rejects.toThrow('the network is down');
});
