import { expect, test } from 'vitest';
import { conflict, filler, idOf } from '../support/fixtures.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(() => ({ PROOFMARK_COMMENTS_PER_HOUR: '20' }));
const ALWAYS = Number.POSITIVE_INFINITY;

const told = (pull) => [pull.reviews.length, pull.inline.length, pull.summaries.length];
const stateOf = async ({ repo }) =>
  (await stack.query('select state from runs where repository_id = $1', [repo.id])).map((row) => row.state);
const untilPutOff = (count: number) =>
  until(
    async () => (await stack.query("select from graphile_worker.jobs where run_at > now() + '1 min'")).length === count,
  );

test('with the write budget spent, the check completes and the comments follow once', async () => {
  const repo = stack.github.createRepo(undefined, { installationId: 1 });
  await repo.openPull({ 'a.py': conflict() });
  await stack.settled();
  await stack.query('insert into github_writes select w.* from github_writes w, generate_series(1, 10)');
  // The push arrives while the first job is putting its comments off, and must not wait with them.
  const pull = repo.createPull({ 'a.py': conflict() });
  stack.github.faults.push({ on: /^PATCH .*\/check-runs/, run: () => pull.push({ 'b.py': filler(1) }) });
  await pull.announce('opened');
  await until(() => pull.heads.length === 2 && pull.check?.conclusion);
  await untilPutOff(1);
  expect([pull.check.conclusion, pull.check.annotations.length, told(pull)]).toEqual(['failure', 1, [0, 0, 0]]);

  await stack.query('delete from github_writes');
  await stack.settled();
  expect([pull.checks.length, pull.check.annotations.length, told(pull)]).toEqual([1, 1, [1, 1, 1]]);
});

test("GitHub's limit on creating content holds up comments, and no check run of the installation", async () => {
  const message = 'You have exceeded a secondary rate limit';
  stack.github.faults.push({ on: /^POST .*\/reviews$/, status: 403, message, headers: { 'retry-after': '600' } });
  const repo = stack.github.createRepo(undefined, { installationId: 2 });
  for (const count of [1, 2]) {
    const pull = await repo.openPull({ 'a.py': conflict() });
    await untilPutOff(count);
    await until(() => pull.check?.conclusion);
    expect([pull.check?.conclusion, told(pull)]).toEqual(['failure', [0, 0, 0]]);
  }
  expect(stack.github.writes.filter((line) => line.endsWith('/reviews'))).toHaveLength(1);

  await stack.query('update installations set content_paused_until = null');
  await stack.settled();
  expect(repo.pulls.map(told)).toEqual(Array(2).fill([1, 1, 1]));
});

test('comments that keep failing change no verdict, hold up no later one, and stay owed', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  stack.github.faults.push({ on: /^PATCH .*\/comments\//, status: 500, times: 5 });
  await pull.push({ 'a.py': filler(1) });
  await until(async () => {
    await stack.skipBackoff();
    await stack.wakeWorkers();
    return pull.check?.conclusion;
  });
  expect([pull.check.conclusion, pull.check.output.summary.includes('gave up')]).toEqual(['success', false]);
  await stack.settled();
  expect([told(pull), await stateOf(pull)]).toEqual([
    [1, 1, 1],
    ['published', 'published'],
  ]);
  expect(pull.summaries[0].body).toContain('Passed');
});

test('a dismissal reaches the check run while the summary cannot be edited', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  await stack.settled();
  stack.github.faults.push({ on: /^PATCH .*\/comments\//, status: 500, times: ALWAYS });
  await pull.comment(`/review dismiss ${idOf(pull.inline[0])} on purpose`);
  await stack.settled();
  // The sweep restarts the job of a run in this state.
  expect([pull.check.conclusion, await stateOf(pull)]).toEqual(['success', ['revised']]);
});
