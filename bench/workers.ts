// Reviews a minute, ten times the usual sizes, and memory over many reviews: npx tsx bench/workers.ts [throughput|sizes|memory]
import { until } from '../test/support/service.ts';
import { sourceFiles } from './support/changes.ts';
import { judge, median, residentMb, timed, withStack } from './support/measure.ts';

const done = (pulls) => until(() => pulls.every(({ check }) => check?.conclusion), 'the reviews', 1_800_000);
let version = 0;

async function review(repos, count: number, files = 20, faults = 2) {
  const pulls = Array.from({ length: count }, (_, index) =>
    repos[index % repos.length].createPull(sourceFiles(files, ++version, faults)),
  );
  return timed(async () => {
    for (const pull of pulls) await pull.announce('opened');
    await done(pulls);
  });
}

const PARTS = {
  async throughput(stack) {
    const repos = [1, 2, 3, 4].map(() => stack.github.createRepo(sourceFiles(20, 0)));
    for (const workers of [1, 2]) {
      await stack.startService('worker');
      await review(repos, 16);
      console.log(`${workers} worker(s): ${Math.round((60 * 60_000) / (await review(repos, 60)))} reviews a minute`);
    }
  },

  async sizes(stack) {
    const worker = await stack.startService('worker');
    const repo = stack.github.createRepo(sourceFiles(200, 0));
    await review([repo], 3);
    const measure = async (what: string, files: number, faults: number) => {
      let peak = 0;
      const watch = setInterval(() => {
        peak = Math.max(peak, residentMb(worker.child.pid));
      }, 50);
      const times = [];
      for (let round = 0; round < 5; round++) times.push(await review([repo], 1, files, faults));
      clearInterval(watch);
      console.log(`${what}: ${median(times).toFixed(0)} ms, ${peak.toFixed(0)} MB at the peak`);
    };
    const storeRuns = (count: number) =>
      stack.query(`insert into runs (repository_id, number, head_sha, base, state, verdict, report, check_digest)
        select repository_id, 1000 + n / 5, md5(n::text), base, state, verdict, report, check_digest
        from (select * from runs order by sequence limit 1) one, generate_series(1, ${count}) n; analyze runs`);

    await storeRuns(10_000);
    await measure('20 files, 2 findings, 10,000 stored runs', 20, 2);
    await measure('200 files', 200, 2);
    await measure('20 findings', 20, 20);
    await storeRuns(90_000);
    await measure('100,000 stored runs', 20, 2);
    const [{ bytes }] = await stack.query("select (pg_total_relation_size('runs') / count(*))::int as bytes from runs");
    console.log(`A stored run takes ${bytes} bytes.`);
  },

  async memory(stack) {
    const worker = await stack.startService('worker');
    const samples: number[] = [];
    for (let batch = 0; batch < 50; batch++) {
      await review([stack.github.createRepo(sourceFiles(3, 0))], 20, 3, 1);
      samples.push(residentMb(worker.child.pid));
    }
    const fifths = [0, 1, 2, 3, 4].map((fifth) => Math.round(median(samples.slice(fifth * 10, fifth * 10 + 10))));
    judge(
      'memory flat over 1,000 reviews',
      `${fifths.join(', ')} MB, the median of each 200`,
      fifths[4] <= fifths[1] * 1.1,
    );
  },
};

for (const name of process.argv[2] ? [process.argv[2]] : Object.keys(PARTS)) await withStack('web', {}, PARTS[name]);
