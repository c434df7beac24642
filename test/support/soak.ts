import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startEmbeddedPostgres } from '../../src/adapters/db/embedded/index.ts';
import { tempDir } from './repo.ts';
import { until } from './service.ts';
import { Stories } from './soak-stories.ts';
import { Stack } from './stack.ts';
import { TcpProxy } from './tcp-proxy.ts';

export interface SoakPlan {
  pulls: number;
  seed: number;
  kills: number;
  databaseRestarts: number;
  /** How often one worker loses Postgres while it can still reach GitHub, and for how long. */
  cutOffs: number;
  cutOffSeconds: number;
  /** It stops, and reports what is wrong, if things have not settled this long after the last event. */
  settleSeconds: number;
  /** After the last event, a failed job is tried again within a second. */
  skipsBackoff?: boolean;
  /** Is told every ten seconds how far the soak has come. */
  onProgress?(line: string): void;
}

/** A worker is cut off right after it has sent one of these, so that it holds a lock or is about to write. */
const CUT_OFF_AFTER = [
  'update "runs"',
  'pg_advisory_xact_lock(hashtext',
  'for no key update',
  'insert into "findings"',
];

function seededRandom(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/**
 * Two web and three worker processes on one Postgres, under every fault at once. The seed fixes the
 * events and the odds. Timing still differs between runs. Returns what happened, and what ended wrong.
 */
export async function soak(plan: SoakPlan) {
  const [random, faultRandom] = [seededRandom(plan.seed), seededRandom(plan.seed + 1)];
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)]!;
  const tally = {
    dropped: 0,
    duplicated: 0,
    delayed: 0,
    kills: 0,
    killsAfterWrite: 0,
    databaseRestarts: 0,
    cutOffs: 0,
  };

  const databaseDir = tempDir();
  const postgres = await startEmbeddedPostgres(databaseDir);
  const proxy = await new TcpProxy().start(postgres.url);
  const stack = new Stack();
  let progress: NodeJS.Timeout | undefined;
  const env = {
    LOG_LEVEL: 'warn',
    // A sweep costs more with every repository, so a long soak has fewer of them.
    PROOFMARK_SWEEP_SECONDS: String(Math.min(30, Math.max(5, Math.round(plan.pulls / 60)))),
    PROOFMARK_CONCURRENCY: '2',
    PROOFMARK_COMMENTS_PER_MINUTE: '100000',
    PROOFMARK_COMMENTS_PER_HOUR: '100000',
  };
  try {
    await stack.start({ ...env, DATABASE_URL: postgres.url }, 'web');
    const { github } = stack;
    const repos = Array.from({ length: Math.ceil(plan.pulls / 50) }, (_, index) =>
      github.createRepo(undefined, { installationId: 1 + (index % 3) }),
    );
    const webs = [stack.service, await stack.startService('web')];
    const startWorker = (DATABASE_URL: string) =>
      stack
        .startService('worker', { DATABASE_URL })
        .then((worker) => Object.assign(worker, { databaseUrl: DATABASE_URL }));
    const workers = await Promise.all([proxy.url, postgres.url, postgres.url].map(startWorker));
    await until(async () => (await stack.query('select from sweeps')).length === repos.length);

    const background: Promise<unknown>[] = [];
    const replace = async (worker: (typeof workers)[number]) => {
      workers.splice(workers.indexOf(worker), 1);
      tally.kills++;
      await worker.stop('SIGKILL');
      // It cannot start while the database is down.
      background.push(
        until(
          () => startWorker(worker.databaseUrl).catch(() => sleep(1000)),
          'a worker',
          plan.settleSeconds * 1000,
        ).then((heir) => workers.push(heir)),
      );
    };
    const killAfterNextWrite = (on: RegExp) => {
      const run = async () => {
        tally.killsAfterWrite++;
        // The stand-in cannot tell whose write it was, so all die.
        await Promise.all([...workers].map(replace));
      };
      github.faults.unshift({ on, afterWork: true, run });
    };
    const cutOffAfter = (statement: string) => {
      proxy.onRequest = (bytes) => {
        if (!bytes.includes(statement)) return;
        proxy.onRequest = () => {};
        proxy.cut();
        tally.cutOffs++;
        background.push(sleep(plan.cutOffSeconds * 1000).then(() => proxy.restore()));
      };
    };
    const always = (rate: number) => ({ times: Number.POSITIVE_INFINITY, chance: { rate, random: faultRandom } });
    github.faults.push(
      // Every `/tasks` fails.
      { on: /^GET .*\/issues$/, status: 500, ...always(1) },
      { on: /^(?:POST|PATCH) \/repos\//, afterWork: true, status: 502, ...always(0.03) },
      { on: /^GET \/repos\/|\.git\//, status: 502, ...always(0.005) },
      { on: / \/repos\//, status: 429, headers: { 'retry-after': '1' }, ...always(0.003) },
      {
        on: / \/repos\//,
        status: 403,
        message: 'You have exceeded a secondary rate limit',
        headers: { 'retry-after': '2' },
        ...always(0.003),
      },
    );

    github.webhookUrl = () => pick(webs).webhookUrl;
    github.deliver = async (event, payload) => {
      const delivery = { guid: crypto.randomUUID(), event, body: JSON.stringify(payload) };
      const fate = random();
      const later = (kind: 'delayed' | 'duplicated') => {
        tally[kind]++;
        background.push(sleep(random() * 4000).then(() => github.redeliver(delivery)));
      };
      if (fate < 0.1) tally.dropped++;
      else if (fate < 0.3) later('delayed');
      else await github.redeliver(delivery);
      if (fate > 0.8) later('duplicated');
    };

    const stories = new Stories(repos, random);
    progress = setInterval(() => {
      const faults = `${tally.kills} kills, ${tally.databaseRestarts} database crashes, ${tally.cutOffs} cut-offs`;
      plan.onProgress?.(
        `${stories.all.length} of ${plan.pulls} opened, ${stories.backlog} without a verdict; ${faults}`,
      );
    }, 10_000);
    let cutOffsPlanned = 0;
    const isTurn = (opened: number, times: number, offset: number) =>
      Math.floor((stories.all.length * times) / plan.pulls + offset) >
      Math.floor((opened * times) / plan.pulls + offset);
    for (let turn = 0; stories.all.length < plan.pulls; turn++) {
      const opened = stories.all.length;
      await stories.next(turn);

      if (isTurn(opened, plan.cutOffs, 0.95)) cutOffAfter(CUT_OFF_AFTER[cutOffsPlanned++ % CUT_OFF_AFTER.length]!);
      if (isTurn(opened, plan.kills, 0.7)) {
        if (random() < 0.5 && tally.kills > 0 && workers.length > 0) await replace(pick(workers));
        else
          killAfterNextWrite(
            pick([/^POST .*\/reviews$/, /^POST .*\/comments$/, /^POST .*\/check-runs$/, /^PATCH .*\/check-runs/]),
          );
      }
      if (isTurn(opened, plan.databaseRestarts, 0.4)) {
        const pidFile = join(databaseDir, 'postgres/postmaster.pid');
        await until(() => stack.query('select').catch(() => undefined));
        // An immediate shutdown, with crash recovery. The supervisor starts it again.
        process.kill(Number.parseInt(readFileSync(pidFile, 'utf8'), 10), 'SIGQUIT');
        tally.databaseRestarts++;
      }
      // Events come about as fast as they are worked off, so that faults meet jobs in every state.
      const isMoving = await until(() => stories.backlog < 30, 'progress', plan.settleSeconds * 1000).then(
        Boolean,
        () => false,
      );
      if (!isMoving) break;
    }

    const isSettled = async () => {
      if (plan.skipsBackoff) await stack.skipBackoff();
      const jobs = await stack.query(
        "select from graphile_worker.jobs where task_identifier <> 'sweep' and (attempts < max_attempts or locked_at is not null)",
      );
      return jobs.length === 0 && (await stories.problems(stack)).length === 0;
    };
    await until(
      () =>
        sleep(1000)
          .then(isSettled)
          .catch(() => false),
      'the end',
      plan.settleSeconds * 1000,
    ).catch(() => {});
    await Promise.allSettled(background);

    const answered = (status: number) => github.requests.filter((request) => request.status === status).length;
    const crashed = stack.services
      .filter(({ child, url }) => url && child.exitCode !== null)
      .map(({ log }) => `A process ended by itself: ${log.slice(-500)}`);
    const checkRuns = repos.flatMap((repo) => repo.checkRuns).length;
    return {
      pulls: stories.all.length,
      ...tally,
      ...stories.tally,
      checkRuns,
      502: answered(502),
      429: answered(429),
      403: answered(403),
      problems: [...crashed, ...(await stories.problems(stack))],
    };
  } finally {
    clearInterval(progress);
    proxy.onRequest = () => {};
    if (proxy.isCut) proxy.restore();
    await stack.stop();
    await proxy.stop();
    await postgres.stop();
  }
}
