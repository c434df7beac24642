// Opens the files that a release's command line stored with the current one.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { StandInTools } from '../support/ai-tools.ts';
import { ModelServer } from '../support/model-server.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';
import { CURRENT, type Env } from './build.ts';
import { BRANCH, checkoutKeys, readFiles } from './cli-scenario.ts';
import { importCommits } from './github-state.ts';
import { InProcess } from './in-process.ts';
import { readPinned, VERSIONS } from './pinned.ts';

const build = new InProcess(CURRENT.root);

const statuses = ({ findings }) => findings.map(({ id, rule, status }) => `${id} ${rule} ${status}`).sort();
const ids = (items: { id: string }[]) => items.map(({ id }) => id);

describe.each(VERSIONS)('files written by %s', (version) => {
  function restore() {
    const repo = new Repo();
    const tools = new StandInTools();
    const dataDir = tools.env.PROOFMARK_DATA_DIR;
    const places = { ...checkoutKeys(repo.dir), data: dataDir };
    const { commits, checkout, data, printed } = readPinned(version, 'command-line', places);
    importCommits(repo.dir, commits);
    repo.git('switch', '--quiet', BRANCH);
    repo.write(checkout);
    writeFiles(dataDir, data);
    const run = (args: string[], env: Env = {}, cwd = repo.dir) => build.json(cwd, args, { ...tools.env, ...env });
    return { repo, tools, checkout, printed, run };
  }

  test('a saved block holds, and is decided without asking the model again', async () => {
    const { printed, run } = restore();
    const model = await new ModelServer().start();
    onTestFinished(() => model.stop());

    const blocked = await run(['review', '--base', 'main'], model.env());
    expect(blocked).toMatchObject({ verdict: 'blocked', block: printed.review.block });
    expect(statuses(blocked)).toEqual(expect.arrayContaining(statuses(printed.review)));

    const decided = await run(['review', '--base', 'main', '--on-blocked', 'treat-as-open'], model.env());
    const flagged = printed.review.findings.filter(({ status }) => status === 'false-positive');
    expect(decided.verdict).toBe('fail');
    expect(ids(decided.findings.filter(({ rule, status }) => rule === 'model/security' && status === 'open'))).toEqual(
      ids(flagged),
    );
    expect(model.roles).toEqual([]);
  });

  test('a learned suppression still applies, and keeps its date', async () => {
    const { printed, run } = restore();
    expect(await run(['lint', '--export-learned'])).toMatchObject(printed['lint --export-learned']);
    const report = await run(['lint', '--no-learn']);
    expect(statuses(report)).toEqual(expect.arrayContaining(statuses(printed.lint)));
    expect(statuses(report)).toContainEqual(expect.stringMatching(/skills\/step-by-step suppressed$/));
  });

  test('tasks keep their ids, and a claim excludes another worktree until it is released', async () => {
    const { repo, printed, run } = restore();
    const { id } = printed['tasks claim'].task;
    const other = join(tempDir(), 'other');
    repo.git('worktree', 'add', '--quiet', '--detach', other);

    const unclaimed = ids(printed.tasks.tasks).filter((task) => task !== id);
    expect(ids((await run(['tasks'], {}, other)).tasks)).toEqual(unclaimed);
    expect(await run(['tasks', 'claim', id], {}, other)).toMatchObject({ claimed: false });
    expect(await run(['tasks', 'release', id])).toMatchObject({ released: true, id });
    expect(await run(['tasks', 'claim', id], {}, other)).toMatchObject({ claimed: true });
  });

  test('stored issues and discoveries open whole, and stay when new ones are added', async () => {
    const { repo, checkout, printed, run } = restore();
    const { issues } = printed['discover --list'];
    const { issue: completed } = printed['discover --update'];
    const { candidates, path } = printed['discover PATH'];

    expect(await run(['discover', '--show', completed.id])).toMatchObject({ issue: completed });
    const { issue: added } = await run(['discover', 'The till is slow. Expected: one second', '--priority', '4']);
    expect(ids([completed, ...issues])).not.toContain(added.id);
    expect(await run(['discover', '--list'])).toMatchObject({ issues: [...issues, added] });

    const again = await run(['discover', 'src', '--perspectives', 'bug,security']);
    const keys = (found) => found.map(({ discovery_key }) => discovery_key);
    expect(keys(again.candidates)).toEqual(expect.arrayContaining(keys(candidates)));
    const results = Object.entries(checkout).filter(([file]) => file.startsWith(path));
    expect(readFiles(repo.dir, path)).toEqual(Object.fromEntries(results));
    const index = (files) => JSON.parse(files['.workflow/issues/discoveries/index.json']).discoveries;
    expect(index(readFiles(repo.dir, '.workflow'))).toEqual(expect.arrayContaining(index(checkout)));
  });

  test('a consultation goes on in its stored session', async () => {
    const { tools, printed, run } = restore();
    tools.answering('claude');
    await run(['consult', 'And the tax?', '--tool', 'claude', '--continue']);
    expect(tools.calls('claude').at(-1).args.join(' ')).toContain(printed.consult.session_id);
  });
});
