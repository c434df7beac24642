import { expect, test } from 'vitest';
import { AUTHOR, BOT, MAINTAINER, STRANGER } from '../stand-in/state.ts';
import { Thread } from '../stand-in/thread.ts';
import { CONFIG, conflict, filler, idOf } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();
const TOO_BIG = { 'big.py': filler(70_000) };

async function reviewed(files, options = {}) {
  const pull = await stack.github.createRepo().openPull(files, options);
  await stack.settled();
  return pull;
}

/** Writes a comment, and returns how it was answered. */
async function say(thread, body, user = MAINTAINER, action = 'created') {
  const before = thread.replies.length;
  const { reactions } = await thread.comment(body, user, action);
  await stack.settled();
  return [...reactions, ...thread.replies.slice(before).map((reply) => reply.body.replace(/^.*\n/, ''))];
}

test('a draft waits until its author asks, in any letter case', async () => {
  const pull = await reviewed({ 'a.py': conflict() }, { draft: true });
  expect(pull.checks).toEqual([]);
  expect(await say(pull, 'Ready?\r\n/REVIEW please', AUTHOR)).toEqual(['+1']);
  expect(pull.checks).toMatchObject([{ conclusion: 'failure' }]);
});

test('/review does nothing more for a head that is reviewed, unless the config changed', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  expect(await say(pull, '/review')).toEqual(['+1']);
  expect(pull.checks).toHaveLength(1);
  pull.repo.commitToMain({ [CONFIG]: 'fail-on: critical\n' });
  await say(pull, '/review');
  expect(pull.checks.map(({ conclusion }) => conclusion)).toEqual(['failure', 'success']);
});

test('/review full reviews again and repeats no comment', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  expect(await say(pull, '/Review Full')).toEqual(['+1']);
  expect(pull.checks).toMatchObject([{ conclusion: 'failure' }, { conclusion: 'failure' }]);
  expect([pull.inline.length, pull.summaries.length]).toEqual([1, 1]);
});

test('a command that cannot be carried out gets one reply that says why, and changes nothing', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  const id = idOf(pull.inline[0]);
  const cases = [
    ['/review', STRANGER, "Only the pull request's author and people with write access"],
    ['/review full', AUTHOR, 'Only people with write access'],
    [`/review dismiss ${id} trust me`, AUTHOR, 'Only people with write access'],
    [`/review dismiss ${id} I took this name`, { ...MAINTAINER, id: 77 }, 'Only people with write access'],
    [`/review dismiss ${id}`, MAINTAINER, 'needs a reason'],
    [`/review dismiss ${id} - \u200b`, MAINTAINER, 'needs a reason'],
    ['/review dismiss 00000000 no such', MAINTAINER, 'has no finding `00000000`'],
    ['/review dismiss which one?', MAINTAINER, 'Name the finding'],
    [`/review dismis ${id} typo`, MAINTAINER, 'Did you mean `/review dismiss`?'],
    [`/review reopen ${id}`, MAINTAINER, 'is open, not dismissed'],
    ['/review override ship it', MAINTAINER, 'Only a blocked or incomplete review can be overridden'],
  ];
  for (const [body, user, why] of cases) expect(await say(pull, body, user)).toEqual([expect.stringContaining(why)]);
  expect(pull.checks).toMatchObject([{ conclusion: 'failure' }]);
});

test('a refusal in a thread is answered in that thread', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  await pull.reply(pull.inline[0], '/review dismiss');
  await stack.settled();
  expect(pull.reviewComments.at(-1)).toMatchObject({
    user: BOT,
    in_reply_to_id: pull.inline[0].id,
    body: expect.stringContaining('needs a reason'),
  });
});

test('quotes, edits and bots give no commands', async () => {
  const pull = await reviewed({ 'a.py': conflict() });
  const command = `/review dismiss ${idOf(pull.inline[0])} no`;
  pull.repo.writers.add('other[bot]');
  expect(await say(pull, `> ${command}`)).toEqual([]);
  expect(await say(pull, command, MAINTAINER, 'edited')).toEqual([]);
  expect(await say(pull, command, { id: 9, login: 'other[bot]', type: 'Bot' })).toEqual([]);
  expect(pull.check.conclusion).toBe('failure');
});

test('/review help is answered once, however often the comment is delivered', async () => {
  const pull = await reviewed({ 'a.py': filler(1) });
  stack.github.faults.push({ on: /^POST .*\/comments$/, status: 502, afterWork: true });
  const [reply] = await say(pull, '/review help', AUTHOR);
  expect(reply).toContain('`/review dismiss [ID] REASON`');
  await stack.github.redeliver({ ...stack.github.deliveries.at(-1), guid: 'another-guid' });
  await stack.settled();
  expect(pull.replies).toHaveLength(1);
});

test('/review on an issue says where it works', async () => {
  const repo = stack.github.createRepo();
  const issue = new Thread(repo, 1, AUTHOR);
  repo.threads.set(1, issue);
  expect(await say(issue, '/review')).toEqual([expect.stringContaining('works on pull requests')]);
});

test('an override passes an incomplete head, names who and why, and ends with that head', async () => {
  const pull = await reviewed(TOO_BIG);
  expect(await say(pull, '/review override')).toEqual([expect.stringContaining('needs a reason')]);
  expect(await say(pull, '/review override the table was read by eye')).toEqual(['+1']);
  expect(pull.checks).toMatchObject([{ conclusion: 'success' }]);
  expect(pull.check.output.summary).toContain('Overridden by maintainer: the table was read by eye');
  await say(pull, '/review full');
  expect(pull.check.conclusion).toBe('success');

  await pull.push({ 'a.py': filler(1) });
  await stack.settled();
  expect(pull.check.conclusion).toBe('action_required');
});

test('an override does not pass open findings, or a push that slipped in before it', async () => {
  const failing = await reviewed({ ...TOO_BIG, 'a.py': conflict() });
  await say(failing, '/review override fine');
  expect(failing.check.conclusion).toBe('failure');

  const pull = await reviewed(TOO_BIG);
  pull.commit({ 'big.py': filler(70_001) });
  expect(await say(pull, '/review override fine')).toEqual([expect.stringContaining('no verdict yet')]);
  expect(pull.check.conclusion).toBe('action_required');
});
