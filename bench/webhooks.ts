// Durable webhook answers a second, beside bare Probot, and their latency while reviews fill every core.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { until } from '../test/support/service.ts';
import { sourceFiles } from './support/changes.ts';
import { judge, median, withStack } from './support/measure.ts';

const SECONDS = 5;
const ROUNDS = 3;

/** A push to each of 500 pull requests, about as large as GitHub's own 24 KB. */
function pushes(github, repository) {
  const padding = Object.fromEntries(
    Array.from({ length: 330 }, (_, index) => [
      `link_${index}_url`,
      `https://example.com/repos/acme/shop/${randomUUID().slice(0, 16)}`,
    ]),
  );
  return Array.from({ length: 500 }, (_, index) => {
    const pull_request = { number: index + 1, head: { sha: 'a'.repeat(40) }, ...padding };
    const body = Buffer.from(
      JSON.stringify({ action: 'synchronize', pull_request, repository, installation: { id: 7 } }),
    );
    return { body, signature: github.sign(body) };
  });
}

async function load(url: string, payloads) {
  let sent = 0;
  const setupRequest = (request) => {
    const { body, signature } = payloads[sent++ % payloads.length];
    const headers = {
      'content-type': 'application/json',
      'x-github-event': 'pull_request',
      'x-github-delivery': randomUUID(),
      'x-hub-signature-256': signature,
    };
    return { ...request, method: 'POST', body, headers };
  };
  const result = await autocannon({ url, connections: 16, duration: SECONDS, requests: [{ setupRequest }] });
  if (result.non2xx + result.errors > 0)
    throw new Error(`${result.non2xx} refusals and ${result.errors} errors from ${url}`);
  return { perSecond: result['2xx'] / result.duration, p99: result.latency.p99, answered: result['2xx'] };
}

await withStack('web', {}, async (stack) => {
  const { github, service } = stack;
  const payloads = pushes(github, { id: 7, name: 'load', owner: { login: 'acme' } });
  const probot = fork(new URL('support/bare-probot.mjs', import.meta.url), { env: stack.env, execArgv: [] });
  const [port] = await once(probot, 'message');

  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(await load(`http://127.0.0.1:${port}/api/github/webhooks`, payloads));
    ours.push(await load(service.webhookUrl, payloads));
  }
  probot.disconnect();
  const [{ stored }] = await stack.query('select count(*)::int as stored from deliveries');
  if (stored < ours.reduce((sum, { answered }) => sum + answered, 0))
    throw new Error('An answered delivery was not stored.');

  const rate = (rounds) => Math.round(median(rounds.map(({ perSecond }) => perSecond)));
  const p99 = (rounds) => Math.max(...rounds.map((round) => round.p99));
  judge(
    'answers a second, at least as many as Probot',
    `${rate(ours)} against ${rate(theirs)}`,
    rate(ours) >= rate(theirs),
  );
  judge('p99 under 100 ms', `${p99(ours)} ms against ${p99(theirs)} ms`, p99(ours) < 100);

  // The load's own jobs are held back, so that the cores are busy with reviews.
  await stack.query(`delete from graphile_worker._private_jobs;
    update graphile_worker._private_job_queues set locked_at = now(), locked_by = 'benchmark'`);
  const repo = github.createRepo(sourceFiles(200, 0));
  for (let count = 1; count <= 60; count++) await repo.openPull(sourceFiles(200, count, 2));
  const both = await stack.startService('all');
  await until(() => repo.checkRuns.some(({ conclusion }) => conclusion));
  const busy = await load(both.webhookUrl, payloads);
  if (repo.pulls.every(({ check }) => check?.conclusion)) throw new Error('The reviews ended before the load did.');
  judge(
    'p99 under 500 ms in a process whose reviews fill every core',
    `${busy.p99} ms, at ${Math.round(busy.perSecond)} a second`,
    busy.p99 < 500,
  );
});
