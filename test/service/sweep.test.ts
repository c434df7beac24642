import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { INSTALLATION } from '../stand-in/github.ts';
import { conflict, filler, idOf } from '../support/fixtures.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(undefined, 'web');
const LONG_AGO = '2020-01-01T00:00:00Z';

/** Starts a worker, which sweeps once, and stops it when all is done. */
async function sweep(isDone = async () => true) {
  const [{ now }] = await stack.query('select now()');
  const worker = await stack.startService('worker', { PROOFMARK_SWEEP_SECONDS: '3600' });
  await until(
    async () => (await stack.query("select from chore_runs where name = 'sweep' and done_at > $1", [now])).length > 0,
  );
  await until(isDone);
  await stack.settled();
  await worker.stop();
}

test('with no webhook at all, it leaves the backlog alone and finds new heads and commands, each once', async () => {
  const repo = stack.github.createRepo();
  const [old, oldAndPushedTo] = [1, 2].map(() =>
    Object.assign(repo.createPull({ 'a.py': conflict() }), { updatedAt: LONG_AGO }),
  );
  Object.assign(old.addComment('/review'), { created_at: LONG_AGO, updated_at: LONG_AGO });
  old.updatedAt = LONG_AGO;
  await sweep();
  expect(stack.github.writes).toEqual([]);

  old.addComment('Still relevant?');
  oldAndPushedTo.commit({ 'b.py': filler(1) });
  const fresh = repo.createPull({ 'a.py': conflict() });
  const draft = repo.createPull({ 'a.py': conflict() }, { draft: true });
  await sweep();
  expect([old, oldAndPushedTo, fresh, draft].map(({ checks }) => checks.length)).toEqual([0, 1, 1, 0]);

  const command = fresh.addReply(fresh.inline[0], '/review dismiss on purpose');
  Object.assign(oldAndPushedTo.addComment(`/review dismiss ${idOf(oldAndPushedTo.inline[0])} edited in`), {
    created_at: new Date(Date.now() - 5000).toISOString(),
    lastEditedAt: new Date().toISOString(),
  });
  draft.addComment('/review');
  await sweep();
  expect(command.reactions).toEqual(['+1']);
  expect([fresh, oldAndPushedTo, draft].map(({ check }) => check.conclusion)).toEqual([
    'success',
    'failure',
    'failure',
  ]);

  // The cursors catch up with our own comments, and then their tags hold.
  await sweep();
  await sweep();
  stack.github.requests.length = 0;
  await sweep();
  expect(stack.github.requests.filter(({ line }) => line.includes('/repos/')).map(({ status }) => status)).toEqual([
    304, 304, 304,
  ]);
});

test('a failed delivery is asked for again by its exact id, and a check run left hanging is completed', async () => {
  const repo = stack.github.createRepo();
  const [rerun, hanging] = [await repo.openPull({ 'a.py': filler(1) }), await repo.openPull({ 'a.py': filler(2) })];
  await sweep();

  const { webhookUrl } = stack.github;
  stack.github.webhookUrl = () => undefined;
  const lost = await repo.send('check_run', { action: 'rerequested', check_run: rerun.check });
  stack.github.webhookUrl = webhookUrl;
  hanging.state = 'closed';
  Object.assign(hanging.check, { status: 'in_progress', conclusion: undefined });
  await stack.query("update runs set state = 'running', report = null, check_digest = null where head_sha = $1", [
    hanging.head,
  ]);

  await sweep(async () => rerun.checks.length === 2);
  expect(stack.github.requests.map(({ line }) => line).filter((line) => line.endsWith('/attempts'))).toEqual([
    `POST /app/hook/deliveries/${lost.id}/attempts`,
  ]);
  expect(hanging.checks).toMatchObject([{ status: 'completed', conclusion: 'cancelled' }]);
});

test('old deliveries, runs and caches are pruned, and a missed uninstall is caught up on', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  const leaving = await stack.github.createRepo(undefined, { installationId: 5 }).openPull({ 'a.py': conflict() });
  await sweep();
  await pull.push({ 'b.py': filler(1) });
  await sweep();

  const cache = join(stack.dataDir, 'repositories', String(INSTALLATION), `${pull.repo.id}.git`);
  utimesSync(cache, new Date(LONG_AGO), new Date(LONG_AGO));
  stack.github.installations.delete(5);
  await stack.query(`update runs set created_at = '${LONG_AGO}'; update deliveries set received_at = '${LONG_AGO}';
    update installations set listed_at = '${LONG_AGO}'; delete from chore_runs where name = 'prune'`);
  await sweep(
    async () =>
      !existsSync(cache) &&
      (await stack.query("select from chore_runs where name = 'prune' and done_at is not null")).length > 0,
  );

  const of = (table, { repo }) => stack.query(`select * from ${table} where repository_id = $1`, [repo.id]);
  expect(await of('runs', pull)).toMatchObject([{ head_sha: pull.head }]);
  expect([
    (await of('findings', pull)).length,
    await of('findings', leaving),
    await stack.query('select from deliveries'),
  ]).toEqual([1, [], []]);
});
