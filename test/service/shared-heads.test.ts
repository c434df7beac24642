import { drizzle } from 'drizzle-orm/node-postgres';
import { expect, test } from 'vitest';
import { miscountedPulls } from '../../src/adapters/db/heads.ts';
import { MAINTAINER } from '../stand-in/state.ts';
import { conflict, filler, idOf, report } from '../support/fixtures.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

async function after(event) {
  await event;
  await stack.settled();
}

/** One head, which fails against `main` and passes against a branch that holds the fault already. */
function sharedHead() {
  const repo = stack.github.createRepo();
  const faulty = repo.commit('refs/heads/stacked', { 'a.py': conflict() }, { from: 'refs/heads/main^0' });
  const head = repo.commit('refs/heads/change', { 'b.py': filler(1) }, { from: faulty });
  const seen: (string | undefined)[] = [];
  repo.onCheckUpdate = ({ conclusion }) => seen.push(conclusion);
  return {
    repo,
    seen,
    // Only a writer's finding is closed by a retarget.
    failing: () => repo.createPull(head, { user: MAINTAINER }),
    passing: () => repo.createPull(head, { base: 'stacked' }),
  };
}

const close = (pull) => Object.assign(pull, { state: 'closed' }).announce('closed');
const reopen = (pull) => Object.assign(pull, { state: 'open' }).announce('reopened');

test('a head shows its worst verdict, and recovers however that pull request stops failing it', async () => {
  const { seen, failing, passing } = sharedHead();
  const bad = failing();
  await after(bad.announce('opened'));
  const good = passing();
  await after(good.announce('opened'));
  const failure = { conclusion: 'failure', output: { title: 'Failed: 1 finding (1 high), in #1' } };
  expect(good.check).toMatchObject(failure);
  expect(good.check.output.summary).toContain('also the head of #2');
  expect([seen.includes('success'), good.botComments]).toEqual([false, []]);

  const retarget = (base) => Object.assign(bad, { base }).announce('edited', { changes: { base: {} } });
  const id = idOf(bad.inline[0]);
  const moveBack = () => {
    bad.moveTo(good.head);
    return bad.announce('synchronize');
  };
  for (const [leave, comeBack] of [
    [() => close(bad), () => reopen(bad)],
    [() => bad.comment(`/review dismiss ${id} on purpose`), () => bad.comment(`/review reopen ${id}`)],
    [() => retarget('stacked'), () => retarget('main')],
    [() => bad.push({ 'c.py': filler(1) }), moveBack],
  ]) {
    await after(leave());
    expect(good.check.conclusion, String(leave)).toBe('success');
    await after(comeBack());
    expect(good.check, String(comeBack)).toMatchObject(failure);
  }
  expect(good.repo.checkRuns.filter(({ status }) => status !== 'completed')).toEqual([]);

  stack.github.requests.length = 0;
  await after(Promise.all([bad.announce('synchronize'), good.announce('synchronize')]));
  expect(stack.github.writes).toEqual([]);
});

test('a pass waits for a pull request on its head whose webhook was lost', async () => {
  const { seen, failing, passing } = sharedHead();
  const [good, bad] = [passing(), failing()];
  await after(good.announce('opened'));
  expect(seen).not.toContain('success');
  expect([good.checks.map(({ conclusion }) => conclusion), bad.inline.length]).toEqual([['failure', 'failure'], 1]);
});

test('a pass stays in progress during the other review, and completes when a close cancels that', async () => {
  const { repo, seen, failing, passing } = sharedHead();
  const [good, bad] = [passing(), failing()];
  let isHeld = true;
  stack.github.faults.push({ on: /^POST .*\/check-runs$/, afterWork: true, run: () => until(() => !isHeld) });
  await bad.announce('opened');
  await until(() => repo.checkRuns.length === 1);
  await good.announce('opened');
  const waiting = 'select from runs where repository_id = $1 and state = $2';
  await until(async () => (await stack.query(waiting, [repo.id, 'reviewed'])).length === 1);
  await until(async () => (await stack.query('select from graphile_worker.jobs')).length === 1);
  expect(seen).toEqual([]);
  await close(bad);
  isHeld = false;
  await stack.settled();
  expect(good.checks.map(({ conclusion }) => conclusion)).toEqual(['cancelled', 'success']);
});

test('a slow success cannot land on top of the failure that follows it', async () => {
  const { failing, passing } = sharedHead();
  const [bad, good] = [failing(), passing()];
  await after(bad.announce('opened').then(() => good.announce('opened')));
  const isWaiting = async () =>
    (await stack.query("select from pg_locks where locktype = 'advisory' and not granted")).length > 0;
  stack.github.faults.push({
    on: /^PATCH .*\/check-runs/,
    async run() {
      bad.state = 'open';
      await good.announce('synchronize');
      await until(isWaiting);
    },
  });
  await after(close(bad));
  expect([stack.github.faults[0].times, good.check.conclusion]).toEqual([0, 'failure']);
  await after(close(bad));

  // GitHub stores this failure and loses the answer, and the reason for it is gone before the retry.
  const closeAgain = () => Object.assign(bad, { state: 'closed' });
  stack.github.faults.push({ on: /^PATCH .*\/check-runs/, afterWork: true, status: 502, run: closeAgain });
  await after(reopen(bad));
  expect(good.check.conclusion).toBe('success');
});

test('the sweep can tell which pull request left or rejoined a head with no webhook', async () => {
  const { repo, failing, passing } = sharedHead();
  const [bad, good] = [failing(), passing()];
  await after(bad.announce('opened').then(() => good.announce('opened')));
  const miscounted = (...open) =>
    miscountedPulls(
      drizzle(stack.pool),
      repo.id,
      open.map(({ number, head, base }) => ({ number, headSha: head, base })),
    );
  expect([await miscounted(bad, good), await miscounted(good), await miscounted()]).toEqual([[], [1], []]);
  await after(close(bad));
  expect([await miscounted(bad, good), await miscounted(good)]).toEqual([[1], []]);
});

test('a button decides only the pull request that the check run showed, and a re-run reaches both', async () => {
  const { repo, passing } = sharedHead();
  const [first, second] = [passing(), passing()];
  await after(first.announce('opened'));
  const blocked = report({ block: { cause: 'limit', reason: 'A person must decide.' } });
  await stack.query("update runs set report = $1, verdict = 'blocked', state = 'revised' where repository_id = $2", [
    blocked,
    repo.id,
  ]);
  await after(second.announce('synchronize'));
  const check_run = structuredClone(second.check);
  expect(check_run.output.title).toMatch(/^Blocked.*in #1$/);
  const send = (action, extra = {}) => after(repo.send('check_run', { action, check_run, ...extra }));
  const decided = async () =>
    (await stack.query('select number from decisions where repository_id = $1', [repo.id])).map((row) => row.number);

  // By the time of the click, the check run shows the second pull request, which is blocked too.
  await after(close(first));
  expect(second.check.output.title).toMatch(/^Blocked/);
  await send('requested_action', { requested_action: check_run.actions.find(({ label }) => label === 'Abort') });
  expect([await decided(), second.check.conclusion]).toEqual([[1], 'action_required']);

  await after(reopen(first));
  await send('rerequested');
  const reruns = await stack.query("select number from runs where repository_id = $1 and request = 'rerun'", [repo.id]);
  expect(reruns.map((row) => row.number).sort()).toEqual([1, 2]);
});
