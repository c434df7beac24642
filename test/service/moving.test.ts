import { afterAll, expect, inject, test } from 'vitest';
import { proofmark } from '../support/cli.ts';
import { conflict, filler } from '../support/fixtures.ts';
import { LocalService } from '../support/local-service.ts';
import { until } from '../support/service.ts';
import { createDatabase, Stack } from '../support/stack.ts';

const stack = new Stack();
afterAll(() => stack.stop());

test('the embedded database moves to a server with its findings, dismissals and waiting jobs', async () => {
  await stack.start({ PROOFMARK_SWEEP_SECONDS: '0' }, 'web');
  const worker = await stack.startService('worker', {}, LocalService);
  const pull = await stack.github.createRepo().openPull({ 'a.txt': conflict() });
  await stack.settled();
  await pull.reply(pull.inline[0], '/review dismiss on purpose');
  await stack.settled();
  await worker.stop();
  await pull.push({ 'b.txt': filler(1) });

  const env = { PROOFMARK_DATA_DIR: stack.dataDir, DATABASE_URL: await createDatabase(inject('postgresUrl')) };
  const move = () => proofmark(stack.dataDir, ['move-database'], { env });
  expect(await move()).toMatchObject({ code: 2, stderr: expect.stringContaining('Stop the service first') });
  await stack.service.stop();
  expect(await move()).toMatchObject({ code: 0 });
  expect(await move()).toMatchObject({ code: 2, stderr: expect.stringContaining('used already') });

  await stack.startService('worker', env, LocalService);
  expect(await until(() => pull.check?.conclusion)).toBe('success');
  expect([pull.inline.length, pull.summaries.length]).toEqual([1, 1]);
});
