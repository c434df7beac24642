import { expect, test } from 'vitest';
import { Issue } from '../stand-in/issue.ts';
import { AUTHOR, MAINTAINER, STRANGER, type User } from '../stand-in/state.ts';
import { conflict, filler, idOf } from '../support/fixtures.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(() => ({
  PROOFMARK_CONCURRENCY: '1',
  PROOFMARK_COMMENTS_PER_HOUR: '20',
  PROOFMARK_REPLIES_PER_PERSON: '3',
  PROOFMARK_REPLIES_PER_WRITER: '4',
}));

const ALWAYS = Number.POSITIVE_INFINITY;
const LIST_ISSUES = /^GET .*\/issues$/;
const PERMISSION = /\/permission$/;

// Each test has an installation of its own, and so its own budget and caps.
let installationId = 100;
const newRepo = () => stack.github.createRepo(undefined, { installationId: ++installationId });
const person = (index: number): User => ({ id: 100 + index, login: `person-${index}`, type: 'User' });
const texts = (thread) => thread.replies.map(({ body }) => body);
const requests = (pattern: RegExp) => stack.github.requests.filter(({ line }) => pattern.test(line));

const eventually = (probe: () => unknown) => until(() => stack.wakeWorkers().then(probe), String(probe));

/** Waits until every job that is left has been put off, and keeps those from starting by themselves. */
async function idle() {
  await eventually(async () => {
    await stack.query(
      `update graphile_worker._private_jobs set run_at = now() + interval '1 hour' where run_at > now()`,
    );
    return (await stack.query('select from graphile_worker.jobs where run_at <= now()')).length === 0;
  });
}

async function passHour() {
  await stack.query(`delete from github_writes; update commands set answered_at = answered_at - interval '1 hour'`);
  await stack.settled();
}

async function reviewed(files) {
  const pull = await newRepo().openPull(files);
  await stack.settled();
  return pull;
}

test('a command that keeps failing gets one reply, and holds up neither the review nor an override', async () => {
  stack.github.faults.push({ on: LIST_ISSUES, status: 500, times: ALWAYS });
  const pull = newRepo().createPull({ 'big.py': filler(70_000) });
  await pull.comment('/tasks', STRANGER);
  await pull.push({ 'a.py': filler(1) });
  await idle();
  expect(pull.check.output.summary).not.toContain('gave up');
  const override = await pull.comment('/review override it is a table');
  await idle();
  expect([pull.check.conclusion, override.reactions, texts(pull)]).toEqual(['success', ['+1'], []]);

  await stack.settled();
  expect(texts(pull)).toEqual([expect.stringContaining('`/tasks` failed 4 times')]);
  expect(requests(LIST_ISSUES)).toHaveLength(4);
});

test('commands that hang take neither the slot nor the queue of a review', async () => {
  const pull = newRepo().createPull({ 'a.py': conflict() });
  let release!: () => void;
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const hanging = [LIST_ISSUES, /person-9\/permission$/].map((on) => ({ on, times: 2, run: () => released }));
  stack.github.faults.push(...hanging);
  try {
    for (const index of [1, 2, 3]) await pull.comment('/tasks', person(index));
    await pull.comment('/review', person(9));
    await eventually(() => hanging[0]!.times === 0 && hanging[1]!.times === 1);
    await pull.announce('opened');
    await eventually(() => pull.check?.conclusion === 'failure' && pull.inline.length > 0);
  } finally {
    release();
  }
  await stack.settled();
  expect([pull.check.conclusion, pull.replies.length]).toEqual(['failure', 4]);
});

test('a dismissal that is tried again does not undo the reopening that followed it', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  const id = idOf(pull.inline[0]);
  stack.github.faults.push({ on: PERMISSION, status: 500 });
  await pull.comment(`/review dismiss ${id} it is a sample`);
  await pull.comment(`/review reopen ${id}`);
  await idle();
  await stack.settled();
  expect(pull.check.conclusion).toBe('failure');
  expect(texts(pull)).toEqual([expect.stringContaining('is open'), expect.stringContaining('a later one')]);
});

test('a claim that is tried again yields to its own /unclaim, and not to that of a stranger', async () => {
  const repo = newRepo();
  const [givenUp, kept] = [Issue.create(repo), Issue.create(repo)];
  stack.github.faults.push({ on: LIST_ISSUES, status: 500, times: 2 });
  for (const [issue, user] of [
    [givenUp, AUTHOR],
    [kept, STRANGER],
  ] as const) {
    await issue.comment('/claim', AUTHOR);
    await issue.comment('/unclaim', user);
  }
  await idle();
  await stack.settled();
  expect([givenUp.logins, kept.logins]).toEqual([[], [AUTHOR.login]]);
});

test('the commands of one comment keep their order, and nothing is said twice', async () => {
  const issue = Issue.create(newRepo());
  await issue.comment('/claim\n/unclaim');
  await idle();
  await passHour();
  expect(issue.logins).toEqual([]);

  // A slow command has a job of its own, so in the same comment `/tasks` could see the issue while it is claimed.
  await issue.comment('/tasks\n/tasks all\n/review\n/review please');
  await idle();
  await passHour();
  expect(
    texts(issue)
      .map((text) => text.match(/works on pull requests|\| #1 \|/g))
      .sort(),
  ).toEqual([['works on pull requests'], ['| #1 |']]);
});

test.each([
  ['an outage', { on: /^GET \/repos/, status: 503, times: 12 }],
  ['a rate limit', { on: LIST_ISSUES, status: 429, times: 5 }],
])('%s uses up no attempt of a command', async (_, fault) => {
  const issue = Issue.create(newRepo());
  stack.github.faults.push(fault);
  await issue.comment('/claim', AUTHOR);
  await eventually(async () => {
    await stack.query('update installations set paused_until = null');
    await stack.skipBackoff();
    return issue.said.length > 0;
  });
  await stack.settled();
  expect([fault.times, issue.logins, texts(issue)]).toEqual([0, [AUTHOR.login], []]);
});

test('a command that has crashed its worker four times is given up', async () => {
  stack.github.faults.push({ on: LIST_ISSUES, status: 500 });
  const issue = Issue.create(newRepo());
  await issue.comment('/tasks');
  await idle();
  await stack.query('update commands set failures = 4 where applied_at is null');
  await stack.settled();
  expect(texts(issue)).toEqual([expect.stringContaining('its worker stopped')]);
});

test('past the cap, a stranger gets no answer anywhere and costs no request', async () => {
  const repo = newRepo();
  const threads = [repo.createPull({ 'a.py': filler(1) }), Issue.create(repo)];
  const flood = async (count: number) => {
    for (let index = 0; index < count; index++) await threads[index % 2]!.comment('/review', STRANGER);
    await stack.settled();
  };
  await flood(4);
  stack.github.requests.length = 0;
  await flood(20);
  expect([threads.flatMap(texts).length, stack.github.requests]).toEqual([3, []]);
  await passHour();
  await flood(1);
  expect(threads.flatMap(texts)).toHaveLength(4);
});

test("past the cap, a maintainer's decision takes effect and its answer waits", async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  await pull.comment('/review a\n/review b\n/review c');
  await pull.comment('/review help');
  await idle();
  const dismissal = await pull.comment(`/review dismiss ${idOf(pull.inline[0])} it is a sample`, MAINTAINER);
  await idle();
  expect([pull.check.conclusion, dismissal.reactions]).toEqual(['success', []]);
  await passHour();
  expect(dismissal.reactions).toEqual(['+1']);
});

test("many strangers together leave room for another repository's review, and for a maintainer", async () => {
  const issue = Issue.create(newRepo());
  for (let index = 0; index < 20; index++) await issue.comment('/review', person(index));
  await idle();
  expect(issue.replies).toHaveLength(8);

  let priorities: unknown;
  const run = async () => {
    priorities = await stack.query(`select priority from graphile_worker.jobs where task_identifier = 'pull-request'`);
  };
  stack.github.faults.push({ on: /^POST .*\/check-runs$/, run });
  const pull = await stack.github.createRepo(undefined, { installationId }).openPull({ 'a.py': conflict() });
  await idle();
  await pull.comment('/review help');
  await idle();
  expect(priorities).toEqual([{ priority: 0 }]);
  expect([pull.check.conclusion, pull.inline.length, pull.replies.length]).toEqual(['failure', 1, 1]);
  await stack.query(`delete from graphile_worker._private_jobs`);
});
