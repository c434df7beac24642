// Starts the current service on the database and the GitHub that a release left. The tests run in order.
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { Issue } from '../stand-in/issue.ts';
import type { Pull } from '../stand-in/pull.ts';
import { STRANGER } from '../stand-in/state.ts';
import { filler, idOf } from '../support/fixtures.ts';
import { CURRENT } from './build.ts';
import { type Dump, dumpDatabase, restoreDatabase } from './database.ts';
import { Deployment } from './deployment.ts';
import { restoreGitHub } from './github-state.ts';
import { fieldsOf, missing, readPinned, VERSIONS } from './pinned.ts';
import { answer } from './samples.ts';
import { serviceSurface } from './surface.ts';

/** The columns that a later migration may rewrite. What they meant is tested through the service's behaviour. */
const REWRITTEN: Record<string, string[]> = {
  'public.runs': ['state'],
};

describe.each(VERSIONS)('a service upgraded from %s', (version) => {
  const deployment = new Deployment();
  const { github, model } = deployment;
  let released: Dump;
  let saved: Parameters<typeof restoreGitHub>[1];

  const threads = () => github.repos.flatMap((repo) => [...repo.threads.values()]);
  const pulls = () => github.repos.flatMap((repo) => repo.pulls);
  const pull = (title: string) => pulls().find((each) => each.title === title)!;
  const issue = (title: string) => threads().find((thread) => thread.title === title) as Issue;
  const conclusions = (title: string) => pull(title).checks.map(({ conclusion }) => conclusion);
  const rerun = ({ repo, check }: Pull) => repo.send('check_run', { action: 'rerequested', check_run: check });
  const page = async (id: string) => (await fetch(`${deployment.service!.url}/runs/${id}`)).text();
  const statuses = (rows: Dump[string]) => rows.map(({ id, status }) => `${id} ${status}`).sort();
  const releasedRows = (table: string, { number }: Pull) => released[table]!.filter((row) => row.number === number);
  const storedFindings = ({ number }: Pull) => deployment.query('select * from findings where number = $1', [number]);

  /** The marker of each comment that the bot has posted since the release stopped, by the title of its thread. */
  function posted() {
    const markers = threads().map((thread) => {
      const comments = [...thread.botComments, ...((thread as Pull).inline ?? [])];
      const added = comments.filter(({ id }) => id > saved.lastId);
      return [thread.title, added.map(({ body }) => /proofmark:([a-z]+)/.exec(body)?.[1])] as const;
    });
    return Object.fromEntries(markers.filter(([, added]) => added.length > 0));
  }

  beforeAll(async () => {
    await deployment.open(inject('postgresUrl'));
    released = readPinned(version, 'database', { github: github.url });
    saved = readPinned(version, 'github', { github: github.url });
    await restoreDatabase(deployment.db, readPinned(version, 'release').migrations, released);
    restoreGitHub(github, saved);
    model.answer = answer;
  });
  afterAll(() => deployment.close());

  describe('before any job has run', () => {
    beforeAll(() => deployment.serve(CURRENT, {}, 'web').then(() => {}));
    afterAll(() => deployment.service?.stop());

    test('the migrations keep every row', async () => {
      const migrated = await dumpDatabase(deployment.db);
      for (const [table, rows] of Object.entries(released).filter(([name]) => name.startsWith('public.'))) {
        const columns = Object.keys(rows[0] ?? {}).filter((column) => !REWRITTEN[table]?.includes(column));
        const values = (list: Dump[string] = []) =>
          list.map((row) => JSON.stringify(columns.map((c) => row[c]))).sort();
        if (rows.length > 0) expect(values(migrated[table]), table).toEqual(values(rows));
      }
    });

    test('each run is in the state that its check run shows', async () => {
      const checks = saved.repos.flatMap(({ checkRuns }) => checkRuns);
      const expected = released['public.runs']!.map(({ id, report }) => {
        const { conclusion } = checks.find(({ external_id }) => external_id === id)!;
        if (conclusion) return { id, state: report ? 'published' : 'cancelled' };
        return { id, state: report ? 'reviewed' : 'running' };
      });
      expect(new Set(expected.map(({ state }) => state)).size).toBe(4);
      expect(new Set(await deployment.query('select id, state from runs'))).toEqual(new Set(expected));
    });

    test('each run has its page, with its findings or with why it has none', async () => {
      for (const { id, state, report } of released['public.runs']!) {
        const expected = report
          ? report.findings.map((finding) => finding.id)
          : [state === 'running' ? 'In progress' : 'Not reviewed'];
        const html = await page(id);
        for (const text of ['acme/shop', ...expected]) expect(html).toContain(text);
      }
    });
  });

  describe('once the waiting jobs have run', () => {
    beforeAll(async () => {
      await deployment.serve(CURRENT);
      await deployment.settle();
    });

    test('no job has failed', async () => {
      expect(
        await deployment.query('select task_identifier, last_error from graphile_worker.jobs where attempts > 1'),
      ).toEqual([]);
      const log = deployment.service!.output.stderr.split('\n');
      expect(log.filter((line) => /"outcome":"(?:failed|dropped)"/.test(line))).toEqual([]);
    });

    test('only what was still owed has been posted', () => {
      expect(posted()).toEqual({
        'fix loop': ['fix', 'finding'],
        'summary failed': ['summary'],
        'half published': ['summary'],
        queued: ['summary', 'finding'],
        'claim waits': ['claim'],
      });
    });

    test('completed check runs keep their conclusions and annotations, and none is left in progress', () => {
      const completed = saved.repos.flatMap(({ checkRuns }) => checkRuns).filter(({ conclusion }) => conclusion);
      const now = github.repos.flatMap(({ checkRuns }) => checkRuns);
      for (const { id, conclusion, annotations } of completed) {
        expect(now.find((check) => check.id === id)).toMatchObject({ conclusion, annotations });
      }
      expect(now.filter(({ status }) => status !== 'completed')).toEqual([]);
    });

    test('an interrupted run ends in its own check run, and only a request begins a second', () => {
      const titles = pulls().map(({ title }) => title);
      expect(Object.fromEntries(titles.map((title) => [title, conclusions(title)]))).toEqual({
        findings: ['failure'],
        blocked: ['action_required'],
        hooks: ['failure'],
        'fix loop': ['success'],
        requested: ['failure', 'failure'],
        revised: ['failure'],
        overridden: ['success'],
        'summary failed': ['failure', 'failure'],
        'half published': ['failure'],
        queued: ['failure'],
      });
    });

    test('a comment that was posted but not yet recorded is found by its marker', async () => {
      const half = pull('half published');
      const [finding] = await storedFindings(half);
      expect(half.inline.map(({ id }) => String(id))).toEqual([finding.comment_id]);
    });

    test('a dismissal that had not reached the check run does, and no annotation is sent again', () => {
      const { output, annotations } = pull('revised').check!;
      expect(output.title).toMatch(/\b1 finding\b/);
      expect(annotations.map(({ path }) => path)).toEqual(['annotated.py']);
    });

    test('the fix loop goes on from its second iteration', () => {
      const { repo, head } = pull('fix loop');
      expect(repo.git('show', `${head}:app.py`)).toBe('a = 1\nfine = 0');
      expect(repo.git('log', '--format=%s', `main..${head}`).match(/\d+$|\d+(?=\))/gm)).toEqual(['2', '1']);
    });

    test('the waiting claim, triage, training, merge group and removal are done', async () => {
      expect(issue('claim waits').logins).toEqual(['contributor']);
      expect(issue('[Bug] Triage waits').labels).toEqual(['bug']);
      expect(await deployment.query(`select from triage_lessons where trained_at < now() - interval '1 day'`)).toEqual(
        [],
      );
      const { repo, number } = pull('findings');
      const group = repo.git(
        'for-each-ref',
        '--format=%(objectname)',
        `refs/heads/gh-readonly-queue/main/pr-${number}-*`,
      );
      expect(repo.checkRuns.filter(({ head_sha }) => head_sha === group)).toMatchObject([{ status: 'completed' }]);
      expect(await deployment.query('select name from repositories order by 1')).toEqual([
        { name: 'shop' },
        { name: 'till' },
      ]);
    });

    test('old deliveries and new events about finished work create nothing, and ask no model', async () => {
      const state = () => ({
        posted: posted(),
        checks: github.repos.map(({ checkRuns }) => checkRuns.length),
        calls: model.calls.length,
      });
      const before = state();
      const deliveries = await Promise.all(saved.deliveries.map((delivery) => github.redeliver(delivery)));
      expect(deliveries.filter(({ statusCode }) => statusCode < 200 || statusCode > 299)).toEqual([]);
      await deployment.settle(...pulls().map((each) => each.announce('reopened')));
      expect(state()).toEqual(before);
    });

    test('a push keeps each finding, its id and its dismissal, and the model reads only what is new', async () => {
      const findings = pull('findings');
      // Stored replies would hide a review that had forgotten what it read.
      await deployment.query('delete from model_replies');
      model.calls.length = 0;
      await deployment.settle(findings.push({ 'new.py': filler(2, 'fresh') }));

      const before = releasedRows('public.findings', findings);
      expect(before.map(({ status }) => status).sort()).toEqual(['dismissed', 'fixed', 'open', 'open']);
      expect(statuses(await storedFindings(findings))).toEqual(statuses(before));
      expect(findings.inline.map(idOf).sort()).toEqual(before.map(({ id }) => id).sort());
      expect(findings.inline.filter(({ resolved }) => resolved).map(({ path }) => path)).toEqual([
        'dismissed.py',
        'fixed.py',
      ]);
      expect(findings.summaries).toHaveLength(1);
      expect(model.calls.some(({ text }) => text.includes('fresh_0'))).toBe(true);
      expect(model.calls.filter(({ text }) => text.includes('total_0')).map(({ role }) => role)).toEqual([]);
    });

    test('a block outlasts a second review, and can then be decided, without the model', async () => {
      const blocked = pull('blocked');
      model.calls.length = 0;
      await deployment.settle(rerun(blocked));
      expect(conclusions('blocked')).toEqual(['action_required', 'action_required']);

      await deployment.settle(blocked.comment('/review treat-as-open'));
      const opened = releasedRows('public.findings', blocked).map(({ id }) => ({ id, status: 'open' }));
      expect(statuses(await storedFindings(blocked))).toEqual(statuses(opened));
      expect(blocked.check!.conclusion).toBe('failure');
      expect(model.roles).toEqual([]);
    });

    test('a dismissal rewrites the summary from the stored report, with its hooks', async () => {
      const hooks = pull('hooks');
      await deployment.settle(hooks.reply(hooks.inline[0]!, '/review dismiss only padding follows it'));
      expect(conclusions('hooks')).toEqual(['success']);
      const [{ report }] = releasedRows('public.runs', hooks);
      expect(report.hooks).toHaveLength(3);
      for (const { address } of report.hooks) expect(hooks.summaries[0]!.body).toContain(address);
    });

    test('a new report has every stored field of the old one', async () => {
      await deployment.settle(rerun(pull('hooks')));
      for (const title of ['hooks', 'findings', 'blocked']) {
        const { number } = pull(title);
        const old = releasedRows('public.runs', pull(title));
        const added = await deployment.query('select report from runs where number = $1 and id <> all($2)', [
          number,
          old.map(({ id }) => id),
        ]);
        // The block has been decided by now.
        const fields = fieldsOf(old.map(({ report }) => report)).filter((field) => !/\.block\b/.test(field));
        expect(missing({ [title]: fields }, { [title]: fieldsOf(added.map(({ report }) => report)) })).toEqual([]);
      }
    });

    test('a claim still excludes others, and its holder can give it back', async () => {
      const claimed = issue('claimed');
      const [holder] = claimed.assignees;
      await deployment.settle(claimed.comment('/claim', STRANGER));
      expect(claimed.logins).toEqual(['contributor']);
      expect(claimed.said.at(-1)).toContain('contributor');
      await deployment.settle(claimed.comment('/unclaim', holder));
      expect(claimed).toMatchObject({ assignees: [], labels: [] });
    });

    test('the stored classifier labels a new issue', async () => {
      const { repo } = issue('[Bug] Totals are off');
      const opened = Issue.create(repo, { title: 'Basket colours again', body: 'The basket in colours.' });
      await deployment.settle(opened.announce('opened'));
      expect(opened.labels).toEqual(['enhancement']);
    });

    test('no route, metric or comment command is missing', async () => {
      const hooks = pull('hooks');
      await deployment.settle(hooks.comment('/review help'));
      const current = await serviceSurface(deployment.service!, hooks, hooks.replies.at(-1)!.body);
      expect(missing(readPinned(version, 'surface').service, current)).toEqual([]);
    });
  });
});
