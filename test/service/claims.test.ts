import { expect, test } from 'vitest';
import { Issue } from '../stand-in/issue.ts';
import { AUTHOR, MAINTAINER, STRANGER } from '../stand-in/state.ts';
import { daysAgo } from '../support/issues.ts';
import { until } from '../support/service.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

const newIssue = (fields = {}, files?) => Issue.create(stack.github.createRepo(files), fields);
const holders = async ({ repo, number }: Issue) =>
  (
    await stack.query('select login from claims where repository_id = $1 and number = $2 and ended_at is null', [
      repo.id,
      number,
    ])
  ).map(({ login }) => login);

async function say(issue: Issue, text: string, user = AUTHOR) {
  await issue.comment(text, user);
  await stack.settled();
  return issue.said.at(-1);
}

async function change(issue: Issue, action: string, changes = {}) {
  await issue.announce(action, changes);
  await stack.settled();
}

/** Moves the claim and its comments into the past. */
async function age(issue: Issue, days: number) {
  const earlier = (column: string) => `${column} = ${column} - interval '${days} days'`;
  await stack.query(`update claims set ${earlier('active_at')}, ${earlier('reminded_at')} where repository_id = $1`, [
    issue.repo.id,
  ]);
  for (const comment of issue.comments)
    comment.created_at = new Date(Date.parse(comment.created_at) - days * 86_400_000).toISOString();
}

async function wait(issue: Issue, days: number) {
  await age(issue, days);
  await change(issue, 'assigned');
}

test('50 claims at once over two processes give one holder, and the rest are told who', async () => {
  const second = await stack.startService('all');
  let turn = 0;
  stack.github.webhookUrl = () => stack.services[turn++ % 2]!.webhookUrl;
  const issue = newIssue();
  const people = Array.from({ length: 50 }, (_, index) => ({
    id: 100 + index,
    login: `person-${index}`,
    type: 'User',
  }));
  await Promise.all(people.map((person) => issue.comment('/claim', person)));
  await stack.settled();
  stack.github.webhookUrl = () => stack.service.webhookUrl;
  await second.stop();

  const [winner, ...others] = await holders(issue);
  expect([others, issue.logins, issue.labels]).toEqual([[], [winner], ['claimed']]);
  expect(issue.said.filter((text) => text.startsWith(`@${winner} has claimed`))).toHaveLength(1);
  expect(issue.said.filter((text) => text.includes(`already claimed by \`${winner}\``))).toHaveLength(49);
  const another = `insert into claims (repository_id, number, user_id, login, is_granted) values ($1, 1, 9, 'x', true)`;
  await expect(stack.query(another, [issue.repo.id])).rejects.toThrow('claims_one_holder');
});

test('the cap holds when one person claims many issues at once, and counts assignments made by hand', async () => {
  const { repo } = newIssue({ assignees: [AUTHOR] });
  const issues = Array.from({ length: 5 }, () => Issue.create(repo));
  await Promise.all(issues.map((issue) => issue.comment('/claim', AUTHOR)));
  await stack.settled();
  expect(issues.flatMap(({ logins }) => logins)).toHaveLength(2);
  expect(issues.filter(({ said }) => said[0]?.includes('the limit here is 3'))).toHaveLength(3);
});

test('only the holder or a maintainer releases, and each claim gets notices of its own', async () => {
  const issue = newIssue();
  issue.repo.labels.add('Status: In Progress');
  await say(issue, '/claim please');
  expect(issue.labels).toEqual(['Status: In Progress']);
  expect(await say(issue, '/unclaim', STRANGER)).toMatch(/`contributor` holds this issue/);
  expect(await say(issue, '/unclaim')).toBe('`contributor` released this issue. It is free to take.');
  expect([issue.logins, issue.labels]).toEqual([[], []]);
  await say(issue, '/claim', STRANGER);
  expect(await say(issue, '/unclaim', MAINTAINER)).toMatch(/^`maintainer` released the claim of @stranger/);
  expect([issue.said.length, issue.logins, await holders(issue)]).toEqual([5, [], []]);
});

test('quoted, hidden and redirected claims take nothing', async () => {
  const issue = newIssue();
  await say(issue, '> /claim\n\n<!--\n/claim\n-->\n```\n/claim\n```');
  expect(issue.said).toEqual([]);
  expect(await say(issue, '/claim @stranger')).toMatch(/cannot name somebody else/);
  expect(await holders(issue)).toEqual([]);
});

test('a claim stands if GitHub drops the assignee, until a maintainer assigns somebody', async () => {
  const issue = newIssue();
  issue.repo.unassignable.add(AUTHOR.login);
  expect(await say(issue, '/claim')).toMatch(/did not accept them as an assignee, but the claim stands/);
  expect(await say(issue, '/claim', STRANGER)).toMatch(/already claimed by `contributor`/);
  await change(issue, 'assigned', { assignees: [STRANGER] });
  expect([await holders(issue), issue.labels]).toEqual([['stranger'], []]);
});

test('an assignment made by hand is a claim that never lapses, and a maintainer can release it', async () => {
  const issue = newIssue({ assignees: [STRANGER, AUTHOR] });
  expect(await say(issue, '/claim', MAINTAINER)).toMatch(/already claimed by `stranger`/);
  await wait(issue, 100);
  await wait(issue, 100);
  expect([issue.said.length, issue.logins]).toEqual([1, ['stranger', 'contributor']]);
  await say(issue, '/unclaim', MAINTAINER);
  expect([issue.logins, await holders(issue)]).toEqual([[], []]);
});

test('closing the issue or unassigning the holder ends the claim, quietly', async () => {
  const issue = newIssue();
  await say(issue, '/claim');
  await change(issue, 'closed', { state: 'closed' });
  expect([await holders(issue), issue.labels, issue.said.length]).toEqual([[], [], 1]);
  expect(await say(issue, '/claim')).toMatch(/closed/);
  await change(issue, 'reopened', { state: 'open' });
  expect(await say(issue, '/claim', STRANGER)).toMatch(/^@stranger has claimed/);
  await change(issue, 'unassigned', { assignees: [] });
  expect([await holders(issue), issue.labels, issue.said.length]).toEqual([[], [], 3]);
});

test('an idle claim gets one reminder and is released four days later; a comment starts the count again', async () => {
  const issue = newIssue();
  await say(issue, '/claim');
  await wait(issue, 9);
  expect(issue.said).toHaveLength(1);
  await wait(issue, 2);
  await wait(issue, 3);
  expect(issue.said.slice(1)).toEqual([expect.stringMatching(/^@contributor, are you still working on this/)]);
  await say(issue, 'Yes, nearly there.');
  await wait(issue, 5);
  expect([issue.said.length, issue.logins]).toEqual([2, ['contributor']]);
  await wait(issue, 6);
  expect([issue.said.length, issue.logins]).toEqual([3, ['contributor']]);

  // This time the timer finds it, with no event.
  await age(issue, 4);
  await stack.query(`delete from chore_runs where name = 'tend-claims'`);
  const worker = await stack.startService('worker');
  await until(() => issue.said.length === 4);
  await stack.settled();
  await worker.stop();
  expect([issue.said[3], issue.logins, issue.labels]).toEqual([
    expect.stringMatching(/was idle, and is released/),
    [],
    [],
  ]);
});

test('an open pull request is activity, even if it only mentions the issue', async () => {
  const linked = newIssue();
  const mentioned = Issue.create(linked.repo);
  linked.repo.createPull({ 'a.txt': 'a' }).linked.push(linked);
  const source = { issue: { state: 'open', user: AUTHOR, pull_request: {} } };
  mentioned.events.push({ event: 'cross-referenced', actor: AUTHOR, created_at: daysAgo(40), source });
  for (const issue of [linked, mentioned]) {
    await say(issue, '/claim');
    await wait(issue, 30);
    expect(issue.said).toHaveLength(1);
  }
});

test('lost answers repeat nothing, and a release is announced only once it has happened', async () => {
  const issue = newIssue();
  for (const path of ['assignees', 'labels', 'comments'])
    stack.github.faults.push({ on: new RegExp(`^POST .*/${path}$`), afterWork: true, status: 502 });
  await say(issue, '/claim');
  expect([issue.said.length, issue.logins, issue.labels]).toEqual([1, ['contributor'], ['claimed']]);
  const saidMeanwhile: number[] = [];
  stack.github.faults.push({
    on: /^DELETE .*assignees$/,
    times: 2,
    status: 502,
    run: () => saidMeanwhile.push(issue.said.length),
  });
  await say(issue, '/unclaim');
  expect([saidMeanwhile, issue.said.length, issue.logins, issue.labels]).toEqual([[1, 1], 2, [], []]);
});

test('/tasks ranks the free issues, keeps their titles inert, and says what it left out', async () => {
  const config = { '.github/proofmark.yml': 'tasks:\n  weights:\n    small: 500\nclaims:\n  label: false\n' };
  const held = newIssue({ labels: ['P0'] }, config);
  held.repo.unassignable.add(AUTHOR.login);
  await say(held, '/claim');
  Issue.create(held.repo, { title: 'Ping @everyone | now', labels: ['bug', 'high'] });
  Issue.create(held.repo, { title: 'Quick one', labels: ['small'] });
  const reply = await say(held, '/tasks', STRANGER);
  expect(held.labels).toEqual(['P0']);
  expect(reply).toContain(
    '| #3 | Quick one | 500 | small +500 |\n| #2 | Ping @\u200beveryone \\| now | 50 | high +50 |',
  );
  expect(reply).toContain('1: claimed by contributor');
  expect(await say(held, '/tasks security')).toMatch(/`\/tasks all`.*`\/discover`.*file an issue/);
  expect(await say(held, '/tasks bgus')).toMatch(/Did you mean `bugs`/);
});

test('/tasks reads a long backlog once for several askers, and still sees new claims', async () => {
  const issue = newIssue();
  for (let count = 0; count < 500; count++) Issue.create(issue.repo);
  expect(await say(issue, '/tasks')).toContain('| #1 |');
  await say(issue, '/claim');
  stack.github.requests.length = 0;
  expect(await say(issue, '/tasks')).not.toContain('| #1 |');
  expect(stack.github.requests.filter(({ line }) => line.endsWith('/issues'))).toEqual([]);
});
