import { readFileSync } from 'node:fs';
import { sql } from 'drizzle-orm';
import { afterAll, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { connect, type Database } from '../../src/adapters/db/database.ts';
import { largeTableStatements, prune } from '../../src/adapters/db/prune.ts';
import { createLogger } from '../../src/adapters/log.ts';
import { createDatabase } from '../support/stack.ts';

/** Set PRUNE_ROWS to see the plans for larger tables. */
const ROWS = Number(process.env.PRUNE_ROWS ?? 3000);
const RUN_DAYS = 90;

/** A row for each `n` and its time `at`. */
const PRUNED = {
  deliveries: "(id, event, received_at) select n, 'push', at",
  commands: `(id, installation_id, repository_id, number, source, author_id, author_login, name, args, written_at,
    received_at, answered_at) select n, 1, 1, n, 'issue-comment', 1, 'a', 'claim', '', at, at, at`,
  model_replies: "(repository_id, key, reply, tokens, created_at) select 1, n, '{}', 1, at",
  token_use: '(repository_id, day, tokens) select n, at, 1',
  claims: "(repository_id, number, user_id, login, is_granted, ended_at, cleared_at) select 1, n, 1, 'a', true, at, at",
  discoveries: "(id, repository_id, number, head_sha, input, steps, created_at) select n, 1, n, '', '', '[]', at",
  runs: "(repository_id, number, head_sha, base, created_at) select 1, n, n, 'main', at",
};
const PRUNED_OTHERWISE = ['discovered_findings', 'github_writes', 'worker_heartbeats'];
/** "What is kept" in docs/operations.md lists these. */
const KEPT = `chore_runs decisions findings installations issue_terms pull_requests repositories sweeps triage_labels
  triage_lessons`.split(/\s+/);

let database: Database;
const query = async (text: string) => (await database.pool.query(text)).rows;
const column = async (text: string) => (await query(text)).map((row) => Object.values(row)[0]);

/** Fills each table with rows, of which the first has expired. */
async function fill(rows: number) {
  await query(
    `insert into repositories select n, 1, 'acme', n from generate_series(2, ${rows}) n; analyze repositories`,
  );
  for (const [table, insert] of Object.entries(PRUNED)) {
    await query(`insert into ${table} ${insert} from generate_series(1, ${rows}) n,
      lateral (select now() - case n when 1 then interval '100 days' else n * interval '0.1 s' end as at) times`);
  }
}

const addRun = (sha: string, number: number, days: number) =>
  query(`insert into runs (repository_id, number, head_sha, base, verdict, created_at)
    values (1, ${number}, '${sha}', 'main', 'pass', now() - interval '${days} days')`);

beforeAll(async () => {
  database = connect(await createDatabase(inject('postgresUrl'), 'migrated'), createLogger('silent'));
});
beforeEach(async () => {
  await query(`truncate installations, deliveries, commands cascade;
    insert into installations values (1); insert into repositories values (1, 1, 'acme', 'shop')`);
});
afterAll(() => database.pool.end());

test('every table is either pruned or kept on purpose', async () => {
  const tables = await column("select tablename from pg_tables where schemaname = 'public'");
  expect(tables.sort()).toEqual([...Object.keys(PRUNED), ...PRUNED_OTHERWISE, ...KEPT].sort());
});

test('what has expired goes, and nothing else', async () => {
  await fill(2);
  await query(`
    insert into discovered_findings select id, 'k', 'r', '{}', 'f', 1, 'low', 1, '', '', true, false from discoveries;
    insert into claims (repository_id, number, user_id, login, is_granted, claimed_at) values (1, 9, 1, 'a', true, '2020-01-01');
    select graphile_worker.add_job('issue', job_key => key, run_at => now() - days * interval '1 day')
    from (values ('old', 31), ('recent', 1), ('untried', 31)) jobs (key, days);
    update graphile_worker._private_jobs set attempts = max_attempts where key <> 'untried'`);
  await prune(database.db, RUN_DAYS);
  for (const table of [...Object.keys(PRUNED), 'discovered_findings'])
    expect((await query(`select from ${table}`)).length, table).toBe(table === 'claims' ? 2 : 1);
  expect(await column('select number from claims order by 1')).toEqual([2, 9]);
  expect(await column('select key from graphile_worker.jobs order by 1')).toEqual(['recent', 'untried']);
});

test("a pull request's latest review stays, until the one that replaced it expires too", async () => {
  const shas = () => column('select head_sha from runs order by 1');
  await addRun('a1', 1, 200);
  await addRun('a2', 1, 199);
  await addRun('b1', 2, 199);
  await prune(database.db, RUN_DAYS);
  expect(await shas()).toEqual(['a2', 'b1']);
  await addRun('a3', 1, 91);
  await prune(database.db, RUN_DAYS);
  expect(await shas()).toEqual(['a3', 'b1']);
});

test('no statement reads the whole of a large table, not even the old runs that are kept', async () => {
  await fill(ROWS);
  await query(`insert into runs (repository_id, number, head_sha, base, verdict, created_at, is_kept)
    select 2, n, n, 'main', 'pass', '2020-01-01', true from generate_series(1, ${ROWS}) n; analyze`);
  for (const statement of largeTableStatements(RUN_DAYS)) {
    const { rows } = await database.db.execute(sql`explain analyze ${statement}`);
    const plan = rows.map((row) => row['QUERY PLAN']).join('\n');
    if (process.env.PRUNE_ROWS) console.log(plan);
    expect(plan).toMatch(new RegExp(`Index Scan (?:using|on) ${/ on (\w+)/.exec(plan)![1]}_age`));
    expect(plan).not.toContain('Seq Scan');
  }
});

test('graphile-worker is pinned exactly, because the queue uses private tables that any release may change', () => {
  const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  expect(read('migrations/0001_queue.sql')).toContain('graphile_worker._private_jobs');
  expect(JSON.parse(read('package.json')).dependencies['graphile-worker']).toBe(
    JSON.parse(read('node_modules/graphile-worker/package.json')).version,
  );
});
