import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONFIG, conflict, filler } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();
const conclusions = (runs) => runs.map(({ conclusion }) => conclusion);

describe('a webhook is refused', () => {
  const post = async (body, headers = {}, init = {}) => {
    const signature = stack.github.sign(body instanceof ReadableStream ? '' : body);
    const usual = {
      'x-github-event': 'pull_request',
      'x-github-delivery': 'refused',
      'x-hub-signature-256': signature,
    };
    return (await fetch(stack.service.webhookUrl, { method: 'POST', body, headers: { ...usual, ...headers }, ...init }))
      .status;
  };

  test.each([
    ['with a wrong signature', '{}', { 'x-hub-signature-256': `sha256=${'0'.repeat(64)}` }, 401],
    ['with a malformed signature', '{}', { 'x-hub-signature-256': 'é' }, 401],
    ['with no delivery id', '{}', { 'x-github-delivery': '' }, 400],
    ['when it is not JSON', '{"action":', {}, 400],
    ['when it is no object', 'null', {}, 400],
    ['when it lacks what its event needs', '{"action":"opened"}', {}, 400],
    ['over 25 MB', ' '.repeat(25 * 2 ** 20 + 1), {}, 413],
  ])('%s', async (_, body, headers, status) => {
    expect(await post(body, headers)).toBe(status);
    expect(await stack.query("select from deliveries where id = 'refused'")).toEqual([]);
  });

  test('over 25 MB with no length announced', async () => {
    const body = ReadableStream.from(Array.from({ length: 26 }, () => new Uint8Array(2 ** 20)));
    expect(await post(body, {}, { duplex: 'half' })).toBe(413);
  });
});

test('an event that needs no work is accepted', async () => {
  expect((await stack.github.deliver('ping', { zen: 'Hello' })).statusCode).toBe(202);
});

test('a repeat changes nothing, whether it is the same delivery or another event for the same head', async () => {
  const pull = stack.github.createRepo().createPull({ 'a.py': conflict() });
  const delivery = await pull.announce('opened');
  await Promise.all([1, 2, 3].map(() => stack.github.redeliver(delivery)));
  await stack.settled();
  await pull.announce('synchronize');
  await pull.announce('reopened');
  await stack.settled();
  expect(stack.github.writes).toHaveLength(4);
});

test('a draft is reviewed once it is ready, or at once if the config says so', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() }, { draft: true });
  const eager = await stack.github
    .createRepo({ [CONFIG]: 'drafts: true' })
    .openPull({ 'a.py': conflict() }, { draft: true });
  await stack.settled();
  expect([pull.checks.length, eager.checks.length]).toEqual([0, 1]);
  pull.draft = false;
  await pull.announce('ready_for_review');
  await stack.settled();
  expect(conclusions(pull.checks)).toEqual(['failure']);
});

test('a retargeted pull request is reviewed against its new base', async () => {
  const repo = stack.github.createRepo();
  repo.commit('refs/heads/stacked', { 'a.py': conflict() }, { from: 'refs/heads/main^0' });
  const pull = await repo.openPull({ 'b.py': filler(1) }, { base: 'stacked' });
  await stack.settled();
  pull.base = 'main';
  await pull.announce('edited', { changes: { base: { ref: { from: 'stacked' } } } });
  await stack.settled();
  expect(conclusions(pull.checks)).toEqual(['success', 'failure']);
});

test('a push during a review wins: the old head gets no comment and no verdict, even if its webhook is lost', async () => {
  const pull = stack.github.createRepo().createPull({ 'a.py': conflict() });
  stack.github.faults.push({ on: /^POST .*\/check-runs/, run: () => pull.commit({ 'a.py': filler(1) }) });
  await pull.announce('opened');
  await stack.settled();
  expect(conclusions(pull.repo.checkRuns)).toEqual(['cancelled', 'success']);
  expect([...pull.comments, ...pull.reviews]).toEqual([]);
});

test('closing during a review leaves no check hanging, and reopening reviews it', async () => {
  const pull = stack.github.createRepo().createPull({ 'a.py': conflict() });
  stack.github.faults.push({
    on: /^POST .*\/check-runs/,
    run: () => Object.assign(pull, { state: 'closed' }).announce('closed'),
  });
  await pull.announce('opened');
  await stack.settled();
  expect(conclusions(pull.checks)).toEqual(['cancelled']);
  pull.state = 'open';
  await pull.announce('reopened');
  await stack.settled();
  expect(conclusions(pull.checks)).toEqual(['cancelled', 'failure']);
});

test('when the API lags behind the webhook, the job looks again', async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': filler(1) });
  await stack.settled();
  const oldHead = pull.head;
  const newHead = pull.commit({ 'a.py': conflict() });
  const pull_request = pull.toJSON();
  pull.head = oldHead;
  stack.github.faults.push({ on: /^GET .*\/pulls\/1$/, afterWork: true, run: () => pull.moveTo(newHead) });
  await pull.repo.send('pull_request', { action: 'synchronize', pull_request });
  await stack.settled();
  expect(conclusions(pull.repo.checkRuns)).toEqual(['success', 'failure']);
});

test.each(['check_run', 'check_suite'])(
  'a re-run of the %s works for a fork, whose event names no pull request',
  async (event) => {
    const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
    await stack.settled();
    await pull.repo.send(event, { action: 'rerequested', [event]: { ...pull.check, pull_requests: [] } });
    await stack.settled();
    expect(conclusions(pull.checks)).toEqual(['failure', 'failure']);
    expect(pull.inline).toHaveLength(1);
  },
);

test("a merge group gets its own check, in which the pull request's dismissals hold", async () => {
  const pull = await stack.github.createRepo().openPull({ 'a.py': conflict() });
  const { repo } = pull;
  const queue = async () => {
    const base_sha = repo.commitToMain({ 'b.py': filler(1) });
    const head_ref = `refs/heads/gh-readonly-queue/main/pr-1-${base_sha}`;
    const head_sha = repo.commit(head_ref, { 'a.py': conflict() }, { from: base_sha });
    await repo.send('merge_group', { action: 'checks_requested', merge_group: { head_sha, head_ref, base_sha } });
    await stack.settled();
    return repo.checkRuns.find((run) => run.head_sha === head_sha);
  };
  const first = await queue();
  expect(first).toMatchObject({ conclusion: 'failure', annotations: [{ path: 'a.py' }] });
  await pull.reply(pull.inline[0], '/review dismiss on purpose');
  await stack.settled();
  expect((await queue()).conclusion).toBe('success');

  await repo.send('check_run', { action: 'rerequested', check_run: first });
  await stack.settled();
  expect(repo.checkRuns.at(-1)).toMatchObject({ head_sha: first.head_sha, conclusion: 'success' });
});

test("an uninstall deletes that installation's data and no other's, and a late event brings none back", async () => {
  const [leaving, staying] = await Promise.all(
    [31_337_001, 31_337_002].map((installationId) =>
      stack.github.createRepo(undefined, { installationId }).openPull({ 'a.py': conflict() }),
    ),
  );
  await leaving.comment('/review help');
  await stack.settled();
  stack.github.installations.delete(31_337_001);
  await stack.github.deliver('installation', { action: 'deleted', installation: { id: 31_337_001 } });
  await stack.settled();
  expect(await stack.dump()).not.toContain('31337001');
  await leaving.push({ 'b.py': '' });
  await stack.settled();

  const withFindings = (await stack.query('select repository_id::float from findings')).map((row) => row.repository_id);
  expect(withFindings).toContain(staying.repo.id);
  expect(withFindings).not.toContain(leaving.repo.id);
  expect(['31337001', '31337002'].map((id) => existsSync(join(stack.dataDir, 'repositories', id)))).toEqual([
    false,
    true,
  ]);
});

test('health, readiness and metrics answer', async () => {
  const get = (path) => fetch(stack.service.url + path);
  expect([(await get('/healthz')).status, (await get('/readyz')).status, (await get('/setup')).status]).toEqual([
    200, 200, 404,
  ]);
  expect(await (await get('/metrics')).text()).toMatch(/^proofmark_queue_jobs\{state="waiting"\} 0$/m);
});

test('the job of a pull request that stays missing is dropped', async () => {
  const pull = stack.github.createRepo().createPull({ 'a.py': filler(1) });
  pull.repo.threads.delete(pull.number);
  await pull.announce('opened');
  await stack.settled();
  expect(await stack.query('select from graphile_worker.jobs where key like $1', [`%/${pull.repo.id}/%`])).toEqual([]);
  expect(stack.github.requests.filter(({ line }) => line.endsWith(`/pulls/${pull.number}`))).toHaveLength(4);
});
