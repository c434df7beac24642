import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { nextBatchAt, roundStartsAt } from '../../src/jobs/sweep/pace.ts';
import { INSTALLATION } from '../stand-in/github.ts';
import { Issue } from '../stand-in/issue.ts';
import { AUTHOR } from '../stand-in/state.ts';
import { proofmark } from '../support/cli.ts';
import { conflict, filler } from '../support/fixtures.ts';
import { signedIn } from '../support/issues.ts';
import { git, tempDir } from '../support/repo.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(() => ({ PROOFMARK_SWEEP_SECONDS: '3600' }));
const HOUR_MS = 3_600_000;

// The service's own first round must not meet the repositories of a test.
beforeAll(() =>
  until(
    async () => (await stack.query("select from chore_runs where name = 'sweep' and done_at is not null")).length > 0,
  ),
);
afterEach(async () => {
  stack.github.repos.length = 0;
  stack.github.rateLimit = undefined;
  await stack.query('delete from graphile_worker._private_jobs where locked_at is null');
});

/** Waits for the jobs that are due, and leaves those that are not. */
async function idle() {
  const busy =
    'select from graphile_worker.jobs where locked_at is not null or (run_at <= now() and attempts < max_attempts)';
  await until(async () => {
    await stack.wakeWorkers();
    return (await stack.query(busy)).length === 0;
  });
}

/** Starts a worker, which begins a round of an hour, and stops it when nothing more is due. */
async function sweep() {
  const [{ now }] = await stack.query('select now()');
  const worker = await stack.startService('worker');
  await until(
    async () => (await stack.query("select from chore_runs where name = 'sweep' and done_at > $1", [now])).length > 0,
  );
  await idle();
  await worker.stop();
}

const waitingSweeps = async () =>
  (await stack.query("select run_at from graphile_worker.jobs where task_identifier = 'sweep'")).map(({ run_at }) =>
    run_at.getTime(),
  );
const count = (pattern: RegExp) => stack.github.requests.filter(({ line }) => pattern.test(line)).length;

describe('the pace', () => {
  test('installations and repositories are spread evenly over the interval, ten at a time', () => {
    const startsAt = (index: number, of: number) => roundStartsAt(index, of, 300, 0).getTime();
    expect([startsAt(9, 10), startsAt(9, 30), startsAt(10, 30), startsAt(29, 30)]).toEqual([0, 0, 100, 200]);
    const next = (left: number, now: number) => nextBatchAt(left, new Date(300), now).getTime();
    expect([next(15, 0), next(5, 100), next(5, 400)]).toEqual([100, 200, 400]);
  });

  test('the rest of a round waits in the queue, and a new round begins with what is left', async () => {
    const repo = stack.github.createRepo();
    for (let index = 1; index < 15; index++)
      stack.github.repos.push(Object.assign(Object.create(repo), { id: index, name: `copy-${index}` }));
    const swept = () => new Set(stack.github.requests.map(({ line }) => line).filter((line) => /pulls$/.test(line)));
    const before = Date.now();
    await sweep();
    expect(swept().size).toBe(10);
    expect(await waitingSweeps()).toEqual([
      expect.toSatisfy((at) => at >= before + HOUR_MS / 2 && at < before + HOUR_MS),
    ]);

    await sweep();
    expect([swept().size, count(/pulls$/)]).toEqual([15, 20]);
    await stack.settled();
    expect([count(/pulls$/), count(/installation\/repositories/)]).toEqual([25, 2]);
  });
});

describe('under a rate limit', () => {
  test('the sweep leaves the last of the limit to reviews, and goes on after the reset', async () => {
    const repo = stack.github.createRepo();
    const reset = Math.floor((Date.now() + HOUR_MS) / 1000);
    stack.github.rateLimit = { limit: 5000, remaining: 1400, reset };
    await sweep();
    await sweep();
    expect([count(/rate_limit/), count(/repos/), await waitingSweeps()]).toEqual([1, 0, [reset * 1000]]);

    const missed = repo.createPull({ 'a.py': filler(1) });
    stack.github.rateLimit.remaining = 5000;
    await stack.settled();
    expect(missed.check.conclusion).toBe('success');
  });

  test.each([/installation\/repositories/, /issues\/comments$/])('a refused %s holds up no review', async (on) => {
    const repo = stack.github.createRepo();
    stack.github.faults.push({ on, status: 429, headers: { 'retry-after': '600' } });
    const before = Date.now();
    await sweep();
    const pull = await repo.openPull({ 'a.py': filler(1) });
    await idle();
    expect(pull.check?.conclusion).toBe('success');
    expect(await waitingSweeps()).toEqual([expect.toSatisfy((at) => at >= before + 600_000)]);
    expect(await stack.query('select paused_until from installations where id = $1', [INSTALLATION])).toEqual([
      { paused_until: null },
    ]);
  });
});

test('a pull request that has left the open list gets its job, once', async () => {
  const pull = stack.github.createRepo().createPull({ 'a.py': filler(1) }, { draft: true });
  await sweep();
  pull.state = 'closed';
  stack.github.requests.length = 0;
  await sweep();
  await sweep();
  expect(count(/GET .*\/pulls\/1$/)).toBe(1);
});

test('commands whose attempts an outage outlasted are answered, on an issue and on a closed pull request', async () => {
  const repo = stack.github.createRepo();
  const issue = Issue.create(repo);
  const closed = Object.assign(repo.createPull({ 'a.py': filler(1) }), { state: 'closed' });
  stack.github.faults.push({ on: /\/repos\//, status: 502, times: 1000 });
  await issue.comment('/claim', AUTHOR);
  await closed.comment('/review help');
  await idle();
  await stack.query('update graphile_worker._private_jobs set attempts = max_attempts');
  stack.github.faults.length = 0;
  await sweep();
  expect([issue.logins, issue.said.length, closed.replies.length]).toEqual([[AUTHOR.login], 1, 1]);
});

test('a later updated_at is no edit, and only comments with a command are asked about', async () => {
  const repo = stack.github.createRepo();
  const pull = await repo.openPull({ 'a.py': conflict() });
  await sweep();
  const later = { updated_at: new Date(Date.now() + 1000).toISOString() };
  Object.assign(pull.addComment('Thanks!'), later);
  stack.github.requests.length = 0;
  await sweep();
  expect(count(/graphql/)).toBe(0);

  const reply = (text: string) => Object.assign(pull.addReply(pull.inline[0], text), later);
  const kept = reply('/review dismiss on purpose');
  const edited = Object.assign(reply('/review reopen'), { lastEditedAt: later.updated_at });
  const deleted = reply('/review abort');
  stack.github.faults.push({
    on: /graphql/,
    run: () => pull.reviewComments.splice(pull.reviewComments.indexOf(deleted), 1),
  });
  await sweep();
  const stored = await stack.query('select comment_id::float8 from commands where repository_id = $1', [repo.id]);
  expect([stored, edited.reactions, pull.check.conclusion]).toEqual([[{ comment_id: kept.id }], [], 'success']);
});

describe('with a part of the repository switched off', () => {
  async function tasksIn(repo) {
    const dir = tempDir();
    git(dir, 'init', '--quiet');
    git(dir, 'remote', 'add', 'origin', `${stack.github.url}/${repo.owner}/${repo.name}.git`);
    return proofmark(dir, ['tasks', '--source', 'github'], { env: signedIn(repo) });
  }

  test('no pull requests: commands, tasks and idle claims work', async () => {
    const repo = Object.assign(stack.github.createRepo(), { hasPulls: false });
    const [claimed, free] = ['Taken', 'Mend the till'].map((title) => Issue.create(repo, { title }));
    claimed.addComment('/claim', AUTHOR);
    free.addComment('/tasks');
    await sweep();
    expect([claimed.logins, free.said]).toEqual([[AUTHOR.login], [expect.stringContaining('Mend the till')]]);
    expect(count(/pulls\/comments/)).toBe(0);
    expect(await tasksIn(repo)).toMatchObject({ code: 0, stdout: expect.stringContaining('Mend the till') });

    await stack.query("update claims set active_at = '2020-01-01' where repository_id = $1", [repo.id]);
    for (const comment of claimed.comments) comment.created_at = '2020-01-01T00:00:00Z';
    await claimed.announce('assigned');
    await idle();
    expect(claimed.said.at(-1)).toContain('are you still working');
  });

  test('a 404 for pull requests does not stop the sweep, and their backlog is left alone once they are back', async () => {
    const repo = stack.github.createRepo();
    const old = Object.assign(repo.createPull({ 'a.py': filler(1) }), { updatedAt: '2020-01-01T00:00:00Z' });
    const issue = Issue.create(repo);
    issue.addComment('/claim', AUTHOR);
    stack.github.faults.push({ on: /pulls$/, status: 404 });
    await sweep();
    expect(issue.logins).toEqual([AUTHOR.login]);
    await sweep();
    expect(old.checks).toEqual([]);
  });

  test('no issues: pull requests are reviewed, and tasks says why it has none', async () => {
    const repo = Object.assign(stack.github.createRepo(), { hasIssues: false });
    const pull = repo.createPull({ 'a.py': filler(1) });
    stack.github.faults.push({ on: /issues\/comments$/, status: 410 });
    await sweep();
    expect(pull.check?.conclusion).toBe('success');
    await pull.comment('/tasks');
    await idle();
    expect(pull.replies[0].body).toContain('Issues are switched off');
    const { code, stdout, stderr } = await tasksIn(repo);
    expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('Issues are switched off')]);
  });
});
