import { expect, it } from 'vitest';
import { barePath } from '../support/ai-tools.ts';
import { spawnProofmark } from '../support/built-cli.ts';
import { project, SHOP, tracker } from './support.ts';

const REPO = '--repo=acme/shop';

it('stores text as issues, also from several runs at once, and moves a completed one to the history', async () => {
  const { repo, discover, jsonLines } = project();
  const env = { PATH: barePath() };
  const spawnDiscover = (...args: string[]) =>
    spawnProofmark(repo.dir, ['discover', '--format=json', ...args], { env });
  const runs = await Promise.all(
    [1, 2, 3].map((n) => spawnDiscover(`The total is wrong. Expected: ${n}`, `--priority=${n}`)),
  );
  expect(runs[1]!.json()).toMatchObject({
    action: 'new',
    issue: {
      title: 'The total is wrong',
      expected_behavior: '2',
      priority: 2,
      affected_components: ['src/total.py'],
      source: 'text',
    },
  });
  const ids = jsonLines('.workflow/issues/issues.jsonl').map(({ id }) => id);
  expect(ids.map((id) => id.replace(/\d{8}/, 'DAY'))).toEqual(['ISS-DAY-001', 'ISS-DAY-002', 'ISS-DAY-003']);

  await discover('--update', ids[0], '--status', 'completed');
  expect(jsonLines('.workflow/issues/issue-history.jsonl')).toMatchObject([
    { id: ids[0], completed_at: expect.any(String) },
  ]);
  expect((await discover('--list')).json().issues).toHaveLength(2);
  expect((await discover('--show', ids[0])).json().issue.status).toBe('completed');
  expect((await discover('--update', ids[1], '--status', 'pause')).json().error).toContain('Did you mean `paused`?');
  expect((await discover('It is slow', '--execute', '-y')).json().error).toContain('--execute is for discover');
});

it('takes in a GitHub issue once, by number or by address', async () => {
  const github = await tracker();
  github.issues.push({ number: 1, title: 'Bad total', body: '### Expected behavior\r\n6\r\n### Actual behavior\r\n5' });
  const { discover, jsonLines } = project(SHOP, github.env);
  await discover('#1', REPO, '--priority=1');
  await discover(`${github.url}/acme/shop/issues/1`);
  expect(jsonLines('.workflow/issues/issues.jsonl')).toMatchObject([
    { id: 'GH-1', source: 'github', priority: 1, expected_behavior: '6', actual_behavior: '5', github_number: 1 },
  ]);
  expect((await discover('#2', REPO)).json().error).toContain('acme/shop has no issue #2');
});

it('keeps an issue whose publishing failed, and does not file it again after a lost reply', async () => {
  const github = await tracker();
  github.losesReply = true;
  const { discover } = project(SHOP, github.env);
  const first = await discover('Ask @everyone about ![it](https://a.example/x)', '--publish', REPO);
  expect([first.code, first.json().published[0].status]).toEqual([2, 'failed']);

  github.losesReply = false;
  const again = (await discover('--update', first.json().issue.id, '--publish', REPO)).json();
  expect(again).toMatchObject({ issue: { github_number: 1 }, published: [{ status: 'already-filed' }] });
  expect(github.issues).toHaveLength(1);
  expect(github.issues[0]!.body).not.toMatch(/@everyone|!\[it\]/);
});

it('files each candidate once, wherever its code moves, and a hole in public only when told to', async () => {
  const github = await tracker();
  const statuses = async (run) =>
    (await run)
      .json()
      .published.map(({ status }) => status)
      .sort();
  expect(await statuses(project(SHOP, github.env).discover('src', '--publish', REPO))).toEqual(['filed', 'withheld']);
  expect(JSON.stringify(github.issues)).not.toContain('run.js');

  // A colleague's clone, with no local record, in which the file has a new name.
  const { discover } = project(
    { 'src/run.js': SHOP['src/run.js'], 'src/moved.py': `# Moved\n${SHOP['src/merge.py']}` },
    github.env,
  );
  expect(await statuses(discover('src', '--publish', '--include-security', REPO))).toEqual(['already-filed', 'filed']);
  expect(github.issues).toHaveLength(2);

  github.issues.length = 0;
  github.isPrivate = true;
  expect(await statuses(project(SHOP, github.env).discover('src/run.js', '--publish', REPO))).toEqual(['filed']);
});
