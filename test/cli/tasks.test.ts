import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/core/package.ts';
import { spawnProofmark } from '../support/built-cli.ts';
import { proofmark } from '../support/cli.ts';
import { Repo, tempDir } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const model = useModel();
const tasks = (dir: string, args: string[] = [], options = {}) =>
  proofmark(dir, ['tasks', ...args, '--format', 'json'], options);
const boxes = (count: number) => Array.from({ length: count }, (_, index) => `- [ ] Task ${index}\n`);

test('10 racing claims in two worktrees get 10 different tasks, and leave both clean', async () => {
  const repo = new Repo({ 'TODO.md': boxes(10).join('') });
  const other = join(tempDir(), 'other');
  repo.git('worktree', 'add', '--quiet', other);
  const claim = (dir: string) => spawnProofmark(dir, ['tasks', 'claim', '--next', '--format', 'json']);
  const runs = await Promise.all(boxes(11).map((_, index) => claim(index % 2 ? repo.dir : other)));
  expect(runs.map(({ code }) => code).sort()).toEqual([...Array(10).fill(0), 1]);
  expect(new Set(runs.flatMap((run) => run.json().task?.id ?? [])).size).toBe(10);
  expect(
    repo.git('status', '--porcelain', '--ignored') + repo.git('-C', other, 'status', '--porcelain', '--ignored'),
  ).toBe('');
});

test('a local task is listed, claimed, refused even to its holder after a reordering, and released', async () => {
  const lines = ['- [ ] Paint the shop\r\n', '- [ ] Mend the till before the shop opens [P1]\r\n  It jams.\r\n'];
  const repo = new Repo({ 'Plan.md': Buffer.from(`\ufeff${lines.join('')}`, 'utf16le') });
  const [best] = (await tasks(repo.dir)).json().tasks;
  expect(best).toEqual({
    ...{
      id: expect.stringMatching(/^local-/),
      title: 'Mend the till before the shop opens [P1]',
      label: 'Mend the till before the shop…',
    },
    ...{
      score: 50,
      reasons: ['high (P1) +50'],
      labels: ['P1'],
      source: 'local',
      url: expect.stringMatching(/Plan\.md#L2$/),
    },
  });

  const { task, savedTo } = (await tasks(repo.dir, ['claim', best.id])).json();
  expect(task).toEqual({ id: best.id, title: best.title, body: 'It jams.', source: 'local', url: best.url });
  expect(JSON.parse(readFileSync(savedTo, 'utf8')).task).toEqual(task);

  repo.write({ 'Plan.md': lines.toReversed().join('') });
  expect(await proofmark(repo.dir, ['tasks', 'claim', best.id])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('is already claimed by'),
  });
  expect((await proofmark(repo.dir, ['tasks', '--filter', 'security'])).stdout).toMatch(
    /--filter all.*proofmark discover.*file an issue/,
  );
  expect((await tasks(repo.dir)).json()).toMatchObject({
    tasks: [{ title: 'Paint the shop' }],
    leftOut: [{ id: best.id, kind: 'claimed' }],
  });
  repo.write({ 'Plan.md': null });
  expect((await tasks(repo.dir, ['claim', best.id])).code).toBe(1);
  expect((await tasks(repo.dir, ['release', best.id])).code).toBe(0);
  expect((await tasks(repo.dir, ['release', best.id])).code).toBe(1);
});

test('a file in a legacy code page is read, with a note', async () => {
  const repo = new Repo({ 'tasks.md': Buffer.from('- [ ] Café\n', 'latin1') });
  expect((await tasks(repo.dir)).json()).toMatchObject({
    tasks: [{ title: 'Café' }],
    notes: ['tasks.md is not UTF-8, and was read as Latin-1.'],
  });
});

test('a command and an MCP tool are sources', async () => {
  const repo = new Repo({
    'list.json': JSON.stringify({
      tasks: [
        { id: 1, title: 'A' },
        { id: 2, title: 'B', labels: ['p0'] },
      ],
    }),
  });
  expect(
    (await tasks(repo.dir, ['claim', '--next', '--source', 'command', '--command', 'cat list.json'])).json().task.id,
  ).toBe('2');
  const mcp = [
    '--source',
    'mcp',
    '--server',
    `node "${packagePath('test/support/mcp-tasks.mjs')}"`,
    '--tool',
    'list_tasks',
  ];
  expect((await tasks(repo.dir, [...mcp, '--args', '{"team":"SHOP"}'])).json().tasks).toMatchObject([
    { id: 'SHOP-1', source: 'mcp' },
  ]);
  expect((await tasks(repo.dir, mcp)).json().error).toMatch(/The MCP tool list_tasks failed.*team/s);
});

test('a model turns any text into tasks, whose ids do not depend on its wording', async () => {
  const dir = tempDir();
  const read = async (title: string, input: string, line: number) => {
    model.answer = () => ({
      tasks: [
        { line, title, labels: ['high'] },
        { line: 99, title: 'Invented' },
      ],
    });
    return (
      await tasks(dir, ['--source', 'other', '--input', '-', '--describe', 'action items'], { env: model.env(), input })
    ).json();
  };
  const first = await read('Mend the till', 'Minutes\nThe till must be mended', 2);
  expect(first).toMatchObject({
    tasks: [{ title: 'Mend the till', score: 50 }],
    notes: [expect.stringContaining('Dropped 1 task')],
  });
  expect((await read('Repair it', 'The till must be mended', 1)).tasks[0].id).toBe(first.tasks[0].id);
  expect(model.calls[0]!.text).toContain('action items');
});

test.each([
  [['--source', 'command'], 'needs --command'],
  [['--command', 'echo oops >&2; exit 3'], 'exited with 3. oops'],
  [['--source', 'local', '--command', 'true'], 'belongs to --source command'],
  [['--source', 'other', '--input', '-'], 'needs a model'],
  [['--source', 'github'], 'Name the repository with --repo'],
  [['--limit', '0'], 'whole number'],
  [['claim'], 'or --next'],
  [['claim', 'local-0'], 'no open task "local-0"'],
])('%j is a usage error', async (args, message) => {
  const run = await tasks(tempDir(), args);
  expect([run.code, run.json().error]).toEqual([2, expect.stringContaining(message)]);
});

test("a repository's config cannot name a source", async () => {
  const repo = new Repo({ '.github/proofmark.yml': 'tasks:\n  command: touch ran\n' });
  expect((await tasks(repo.dir)).json().error).toMatch(/`tasks.command`: unknown key/);
});
