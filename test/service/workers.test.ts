import { expect, test } from 'vitest';
import { TASK_GROUPS } from '../../src/jobs/worker/tasks.ts';
import { conflict, filler } from '../support/fixtures.ts';
import { ServiceProcess, until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(undefined, 'web');
const spawnWorker = (env = {}) => stack.startService('worker', env, ServiceProcess);

/** Moves a worker's clock and the database's timestamps on by one heartbeat, and waits for the worker to send it. */
async function passHeartbeat(worker) {
  await stack.query(`update worker_heartbeats set beat_at = beat_at - interval '2 s';
    update graphile_worker._private_jobs set locked_at = locked_at - interval '2 s'`);
  const [{ now }] = await stack.query('select now()');
  worker.clock.advance(2000);
  await until(
    async () =>
      (await stack.query('select from worker_heartbeats where beat_at >= $1', [now])).length >= TASK_GROUPS.length,
  );
}

test('of several pushes that wait, only the newest is reviewed', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  for (const count of [1, 2, 3]) await pull.push({ 'a.py': filler(count) });
  const worker = await spawnWorker();
  await stack.settled();
  expect(pull.repo.checkRuns).toMatchObject([{ head_sha: pull.head, conclusion: 'success' }]);
  expect(await worker.stop()).toBe(0);
});

test('a job whose worker is killed between a write and its record runs again, and repeats nothing', async () => {
  const doomed = await spawnWorker();
  stack.github.faults.push({ on: /^POST .*\/reviews$/, afterWork: true, run: () => doomed.stop('SIGKILL') });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await doomed.exited;
  const heir = await stack.startService('worker');
  await until(async () => (await stack.query('select from worker_heartbeats')).length === 2 * TASK_GROUPS.length);
  for (let count = 0; count < 6; count++) await passHeartbeat(heir);
  await stack.settled();
  expect(heir.log).toContain('took over the jobs of a silent worker');
  expect(pull.checks).toMatchObject([{ conclusion: 'failure', annotations: [] }]);
  expect([pull.reviews.length, pull.summaries.length]).toEqual([1, 1]);
  await heir.stop();
});

test('SIGTERM lets a running job finish', async () => {
  const worker = await spawnWorker();
  stack.github.faults.push({ on: /^POST .*\/check-runs$/, run: () => void worker.stop() });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  expect(await worker.exited).toBe(0);
  expect(pull.checks).toMatchObject([{ conclusion: 'failure' }]);
});

test('SIGTERM hands back a job that outlasts the grace', async () => {
  const worker = await spawnWorker({ PROOFMARK_SHUTDOWN_SECONDS: '0' });
  stack.github.faults.push({ on: /^POST .*\/check-runs$/, afterWork: true, run: () => worker.stop() });
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  expect(await worker.exited).toBe(0);
  expect(await stack.query('select locked_by from graphile_worker.jobs')).toEqual([{ locked_by: null }]);
  const heir = await stack.startService('worker');
  await stack.settled();
  expect(pull.checks).toMatchObject([{ conclusion: 'failure' }]);
  await heir.stop();
});

test("one installation's backlog does not hold up another's first job", async () => {
  const busy = stack.github.createRepo(undefined, { installationId: 1 });
  for (let count = 0; count < 8; count++) await busy.openPull({ 'a.py': filler(1) });
  const quiet = await stack.github.createRepo(undefined, { installationId: 2 }).openPull({ 'a.py': filler(1) });
  const worker = await stack.startService('worker', { PROOFMARK_CONCURRENCY: '1' });
  await stack.settled();
  expect(busy.checkRuns.filter(({ id }) => id < quiet.check.id)).toHaveLength(1);
  await worker.stop();
});

test('the limit on comments holds across workers, and the jobs wait instead of failing', async () => {
  const env = { PROOFMARK_COMMENTS_PER_MINUTE: '3' };
  await Promise.all([stack.startService('worker', env), stack.startService('worker', env)]);
  const repo = stack.github.createRepo(undefined, { installationId: 3 });
  for (let count = 0; count < 4; count++) await repo.openPull({ 'a.py': conflict() });
  await until(async () => (await stack.query('select from graphile_worker.jobs where run_at <= now()')).length === 0);
  expect(stack.github.writes.filter((line) => /^POST .*(?:reviews|comments)$/.test(line))).toHaveLength(3);

  await until(async () => {
    await stack.query('delete from github_writes');
    await stack.skipBackoff();
    await stack.wakeWorkers();
    return repo.pulls.every((pull) => pull.check?.conclusion && pull.summaries.length > 0);
  });
  expect(repo.pulls.map((pull) => [pull.check.conclusion, pull.reviews.length])).toEqual(Array(4).fill(['failure', 1]));
});
