import { afterAll, beforeAll, expect, test } from 'vitest';
import { GitHub } from '../stand-in/github.ts';
import { GitLab } from '../stand-in/gitlab.ts';
import { Issue } from '../stand-in/issue.ts';
import { boardItem } from '../stand-in/issue-graphql.ts';
import { AUTHOR, STRANGER } from '../stand-in/state.ts';
import { proofmark } from '../support/cli.ts';
import { addHistory, daysAgo, signedIn, withLabels } from '../support/issues.ts';
import { Repo } from '../support/repo.ts';

const github = new GitHub();
const gitlab = new GitLab();
beforeAll(() => Promise.all([github.start(), gitlab.start()]));
afterAll(() => Promise.all([github.stop(), gitlab.stop()]));

/** Runs the command in a new checkout whose origin is `url`. */
function checkout(url: string, env: object) {
  const clone = new Repo();
  clone.git('remote', 'add', 'origin', url);
  return (...args: string[]) => proofmark(clone.dir, [...args, '--format', 'json'], { env });
}

const cloneOf = (repo, user = AUTHOR) => checkout(`${github.url}/acme/${repo.name}.git`, signedIn(repo, user));
const ids = (list: { id: string }[]) => list.map(({ id }) => id);

test('every page is read, and what is assigned, claimed or has a pull request is left out with its reason', async () => {
  const repo = github.createRepo();
  const issues = Array.from({ length: 230 }, () => Issue.create(repo));
  issues[0]!.assignees = [STRANGER];
  issues[1]!.addLabel('claimed');
  Object.assign(issues[7]!, { labels: ['bug'], createdAt: daysAgo(40) });
  issues[229]!.addLabel('P0');
  const changes = [
    { body: 'Fixes #3' },
    { title: 'Tidy (#4)' },
    { branch: 'fix-5' },
    { linked: [issues[5]] },
    { branch: 'node-7' },
    { body: 'Fixes #9', state: 'closed' },
  ];
  for (const change of changes) Object.assign(repo.createPull({ 'a.txt': 'a' }), change);

  const { tasks, leftOut, notes } = (await cloneOf(repo)('tasks')).json();
  expect([ids(tasks), notes]).toEqual([['230', '8', '7', '9', '10'], []]);
  expect(tasks[0]).toMatchObject({ label: '#230: Something', source: 'github', url: issues[229]!.url });
  expect(leftOut.map(({ reason }) => reason)).toEqual([
    'assigned to stranger',
    'claimed, by the label "claimed"',
    'open pull request #231, linked by a closing keyword',
    'open pull request #232, linked by its title',
    'open pull request #233, linked by its branch',
    'open pull request #234, linked by GitHub',
  ]);
});

test('a claim assigns and comments, holds against other clones, and is undone by a release or by closing', async () => {
  const issue = Issue.create(github.createRepo(), { body: 'Details' });
  const run = cloneOf(issue.repo);
  expect((await run('tasks', 'claim', '#1')).json().task).toEqual({
    id: '1',
    title: 'Something',
    body: 'Details',
    source: 'github',
    url: issue.url,
  });
  expect([issue.logins, issue.comments.map(({ body }) => body)]).toEqual([
    ['contributor'],
    ['@contributor has claimed this issue.'],
  ]);
  expect((await cloneOf(issue.repo, STRANGER)('tasks', 'claim', '1')).code).toBe(1);
  expect([(await run('tasks', 'release', '1')).code, issue.logins]).toEqual([0, []]);

  await run('tasks', 'claim', '1');
  Object.assign(issue, { state: 'closed', assignees: [] });
  await run('tasks');
  issue.state = 'open';
  expect(ids((await run('tasks')).json().tasks)).toEqual(['1']);
});

test('a failed assignment leaves no claim, a rival wins, and a dropped assignee keeps theirs', async () => {
  const repo = github.createRepo();
  const [first, second] = [Issue.create(repo), Issue.create(repo)];
  const run = cloneOf(repo);
  github.faults.push({ on: /^POST .*assignees$/, afterWork: true, status: 502 });
  expect([(await run('tasks', 'claim', '1')).code, first.logins]).toEqual([2, []]);
  github.faults.push({ on: /^POST .*assignees$/, run: () => first.assignees.push(STRANGER) });
  expect([(await run('tasks', 'claim', '--next')).json().task.id, first.logins, second.logins]).toEqual([
    '2',
    ['stranger'],
    ['contributor'],
  ]);

  const third = Issue.create(repo);
  repo.unassignable.add(AUTHOR.login);
  expect((await run('tasks', 'claim', '3')).code).toBe(0);
  expect(third.comments[0]!.body).toMatch(/the claim stands/);
  expect((await run('tasks', 'claim', '3')).code).toBe(1);
  await run('tasks', 'release', '3');
  expect(third.comments[1]!.body).toMatch(/released this issue/);
});

test('a board gives its open issues only, from every page and repository, and names a missing scope', async () => {
  const repo = github.createRepo();
  const [own, closed, foreign] = [
    Issue.create(repo),
    Issue.create(repo, { state: 'closed' }),
    Issue.create(github.createRepo()),
  ];
  const drafts = Array(100).fill({ content: { __typename: 'DraftIssue' } });
  const others = [
    { content: { __typename: 'PullRequest' } },
    { content: null },
    boardItem(Issue.create(repo), { isArchived: true }),
  ];
  github.boards.set('acme/1', {
    items: [own, closed, ...drafts, ...others, boardItem(foreign, { priority: { name: 'P0' } })],
  });
  github.boards.set('acme/2', { items: [], lacksScope: true });
  const run = cloneOf(repo);
  const { tasks, notes } = (await run('tasks', '--source', 'project', '--project', '1')).json();
  expect([ids(tasks), notes]).toEqual([
    [`acme/${foreign.repo.name}#1`, '1'],
    ['The token cannot see 1 item on the board.'],
  ]);
  await run('tasks', 'claim', '--next', '--project', 'acme/1');
  expect([foreign.logins, own.logins]).toEqual([['contributor'], []]);
  expect([(await run('tasks', 'release', tasks[0].id)).code, foreign.logins]).toEqual([0, []]);
  expect((await run('tasks', '--project', '2')).json().error).toMatch(/required scopes.*read:project/);
});

test('GitLab is listed, claimed and released', async () => {
  const issues = Array.from({ length: 120 }, (_, index) =>
    gitlab.addIssue({ labels: index === 3 ? ['priority::high'] : [] }),
  );
  issues[0]!.assignees = [{ id: 8, username: 'stranger' }];
  gitlab.mergeRequests.push({ iid: 1, title: 'Draft', description: 'Closes #2', source_branch: '3-mend-it' });
  const origin = `${gitlab.url}/group/team/shop.git`;
  const run = checkout(origin, gitlab.env);
  const { tasks, leftOut } = (await run('tasks', '--limit', '2')).json();
  expect([ids(tasks), ids(leftOut)]).toEqual([
    ['4', '5'],
    ['1', '2', '3'],
  ]);
  expect([(await run('tasks', 'claim', '--next')).code, issues[3]!.assignees]).toEqual([0, [gitlab.user]]);
  expect([(await run('tasks', 'release', '4')).code, issues[3]!.assignees]).toEqual([0, []]);
  expect((await checkout(origin, { GITLAB_URL: gitlab.url })('tasks')).json().error).toMatch(/404.*GITLAB_TOKEN/);
});

test('failures at GitHub say what to do', async () => {
  const repo = github.createRepo();
  const origin = `${github.url}/acme/${repo.name}`;
  expect((await checkout(origin, { GITHUB_API_URL: github.url })('tasks')).json().error).toMatch(/Set GITHUB_TOKEN/);
  expect((await cloneOf(repo)('tasks', '--repo', 'acme/none')).json().error).toMatch(
    /does not exist, or it is private/,
  );
});

test('triage previews a backlog, and labels it with --apply, with pauses and no comment', async () => {
  const repo = withLabels(github.createRepo(), 'question');
  addHistory(repo, ['C-bug', 'C-enhancement']);
  const till = { title: 'Till receipt', body: 'The till and its receipt.' };
  const issues = [till, { title: 'How do I pay?' }, { title: 'Hmm' }, { ...till, labels: ['C-bug'] }].map((fields) =>
    Issue.create(repo, fields),
  );
  issues[3]!.removeLabel('C-bug');
  const run = cloneOf(repo);
  github.requests.length = 0;
  expect((await run('triage')).json()).toMatchObject({
    applied: false,
    examined: 4,
    issues: [
      { number: 62, labels: [{ name: 'question', method: 'wording' }] },
      { number: 61, labels: [{ name: 'C-bug', method: 'classifier' }] },
    ],
  });
  expect(github.writes).toEqual([]);
  await run('triage', '--apply');
  expect(issues.map(({ labels }) => labels)).toEqual([['C-bug'], ['question'], [], []]);
  const [first, second, third] = github.requests.filter(({ isWrite }) => isWrite);
  expect([second!.at - first!.at > 950, third]).toEqual([true, undefined]);
});

test('a server in a folder of its host, with no GraphQL, still lists its tasks', async () => {
  const repo = github.createRepo();
  Issue.create(repo);
  github.faults.push({ on: /graphql/, status: 501 });
  const env = { ...signedIn(repo, AUTHOR), GITHUB_SERVER_URL: `${github.url}/git` };
  const { tasks, notes } = (await checkout(`${github.url}/git/acme/${repo.name}.git`, env)('tasks')).json();
  expect([ids(tasks), notes]).toEqual([['1'], [expect.stringContaining('links to pull requests')]]);
});
