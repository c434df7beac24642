import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startEmbeddedPostgres } from '../../src/adapters/db/embedded/index.ts';
import type { Pull } from '../stand-in/pull.ts';
import { conflict, filler, idOf } from './fixtures.ts';
import { tempDir } from './repo.ts';
import { type ServiceProcess, until } from './service.ts';
import { Stack } from './stack.ts';

export interface SoakPlan {
  pulls: number;
  seed: number;
  kills: number;
  databaseRestarts: number;
  /** It stops, and reports what is wrong, if things have not settled this long after the last event. */
  settleSeconds: number;
  /** After the last event, a failed job is tried again within a second. */
  skipsBackoff?: boolean;
}

/** What a pull request should end as. */
interface Story {
  pull: Pull;
  /** The faults at its last head, by file. */
  open: Set<string>;
  command?: { reactions: string[] };
}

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
  const tally = { dropped: 0, duplicated: 0, delayed: 0, kills: 0, killsAfterWrite: 0, databaseRestarts: 0 };

  const databaseDir = tempDir();
  const postgres = await startEmbeddedPostgres(databaseDir);
  const stack = new Stack();
  const env = {
    PROOFMARK_SWEEP_SECONDS: '5',
    PROOFMARK_CONCURRENCY: '2',
    PROOFMARK_COMMENTS_PER_MINUTE: '100000',
    PROOFMARK_COMMENTS_PER_HOUR: '100000',
  };
  try {
    await stack.start({ ...env, DATABASE_URL: postgres.url }, 'web');
    const { github } = stack;
    const repos = Array.from({ length: Math.ceil(plan.pulls / 25) }, (_, index) =>
      github.createRepo(undefined, { installationId: 1 + (index % 3) }),
    );
    const webs = [stack.service, await stack.startService('web')];
    const workers = await Promise.all([1, 2, 3].map(() => stack.startService('worker')));
    await until(async () => (await stack.query('select from sweeps')).length === repos.length);

    const background: Promise<unknown>[] = [];
    const replace = async (worker: ServiceProcess) => {
      workers.splice(workers.indexOf(worker), 1);
      tally.kills++;
      await worker.stop('SIGKILL');
      // It cannot start while the database is down.
      background.push(
        until(() => stack.startService('worker').catch(() => undefined)).then((heir) => workers.push(heir)),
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
    const always = (rate: number) => ({ times: Number.POSITIVE_INFINITY, chance: { rate, random: faultRandom } });
    github.faults.push(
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

    const stories: Story[] = [];
    const isTurn = (index: number, times: number, offset: number) =>
      Math.floor(((index + 1) * times) / plan.pulls + offset) > Math.floor((index * times) / plan.pulls + offset);
    for (let index = 0; index < plan.pulls; index++) {
      const fault = (name: string) => ({ [`${name}.txt`]: conflict(`${name} of ${index}`) });
      const open = new Set(['a', 'b', 'c'].slice(0, Math.floor(random() * 4)));
      const pull = await pick(repos).openPull(Object.assign({ 'notes.txt': filler(2) }, ...[...open].map(fault)));
      stories.push({ pull, open });

      const earlier = pick(stories.slice(-10));
      const name = pick(['a', 'b', 'd']);
      const turn = random();
      if (turn < 0.4) {
        const isFix = earlier.open.delete(name);
        if (!isFix) earlier.open.add(name);
        await earlier.pull.push(isFix ? { [`${name}.txt`]: null } : fault(name));
      } else if (turn < 0.5 && !earlier.command) {
        earlier.command = await earlier.pull.comment('/review help');
      }

      if (isTurn(index, plan.kills, 0.7)) {
        if (random() < 0.5 && tally.kills > 0 && workers.length > 0) await replace(pick(workers));
        else
          killAfterNextWrite(
            pick([/^POST .*\/reviews$/, /^POST .*\/comments$/, /^POST .*\/check-runs$/, /^PATCH .*\/check-runs/]),
          );
      }
      if (isTurn(index, plan.databaseRestarts, 0.4)) {
        const pidFile = join(databaseDir, 'postgres/postmaster.pid');
        await until(() => stack.query('select').catch(() => undefined));
        // An immediate shutdown, with crash recovery. The supervisor starts it again.
        process.kill(Number.parseInt(readFileSync(pidFile, 'utf8'), 10), 'SIGQUIT');
        tally.databaseRestarts++;
      }
      // Events come about as fast as they are worked off, so that faults meet jobs in every state.
      await until(
        () => stories.filter((story) => !story.pull.check?.conclusion).length < 30,
        'progress',
        plan.settleSeconds * 1000,
      );
    }

    const isSettled = async () => {
      if (plan.skipsBackoff) await stack.skipBackoff();
      const jobs = await stack.query(
        "select from graphile_worker.jobs where task_identifier <> 'sweep' and (attempts < max_attempts or locked_at is not null)",
      );
      return jobs.length === 0 && (await problemsOf(stack, stories)).length === 0;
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
      ...tally,
      checkRuns,
      502: answered(502),
      429: answered(429),
      403: answered(403),
      problems: [...crashed, ...(await problemsOf(stack, stories))],
    };
  } finally {
    await stack.stop();
    await postgres.stop();
  }
}

async function problemsOf(stack: Stack, stories: readonly Story[]) {
  const stored = await stack.query("select repository_id::float, number, id, file from findings where status = 'open'");
  return stories.flatMap(({ pull, open, command }) => {
    const findings = stored.filter((row) => row.repository_id === pull.repo.id && row.number === pull.number);
    const commented = pull.inline.map(idOf);
    const checksOf = (head: string) => pull.repo.checkRuns.filter(({ head_sha }) => head_sha === head);
    const expectations = {
      'its head has one check, with the right verdict':
        pull.checks.length === 1 && pull.check?.conclusion === (open.size > 0 ? 'failure' : 'success'),
      'no earlier head has two checks or a hanging one': pull.heads
        .map(checksOf)
        .every((checks) => checks.length <= 1 && checks.every(({ status }) => status === 'completed')),
      'every fault is a stored finding':
        String(findings.map(({ file }) => file).sort()) === String([...open].map((name) => `${name}.txt`).sort()),
      'every finding has its comment': findings.every(({ id }) => commented.includes(id)),
      'no comment stands twice':
        new Set(commented).size === commented.length &&
        new Set(pull.reviews.map(({ body }) => body)).size === pull.reviews.length,
      'it has one summary if it needs one':
        pull.summaries.length === 1 || (pull.summaries.length === 0 && open.size === 0),
      'its command has one reply': pull.replies.length === Number(!!command),
    };
    return Object.entries(expectations).flatMap(([what, holds]) =>
      holds ? [] : `${pull.repo.name}#${pull.number}: not true that ${what}`,
    );
  });
}
