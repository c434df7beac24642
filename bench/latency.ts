// From a webhook to a completed check, and the command's start-up.
import { execFileSync } from 'node:child_process';
import { CLI } from '../test/support/built-cli.ts';
import { until } from '../test/support/service.ts';
import { sourceFiles } from './support/changes.ts';
import { judge, median, timed, withStack } from './support/measure.ts';

const starts = { bare: [] as number[], help: [] as number[] };
for (let round = 0; round < 21; round++) {
  starts.bare.push(await timed(() => execFileSync(process.execPath, ['-e', '0'])));
  starts.help.push(await timed(() => execFileSync(process.execPath, [CLI, '--help'])));
}
const [bare, help] = [median(starts.bare), median(starts.help)];
judge('--help, at most 3 times `node -e 0`', `${help.toFixed(0)} ms against ${bare.toFixed(0)} ms`, help <= 3 * bare);

await withStack('all', {}, async (stack) => {
  const repo = stack.github.createRepo(sourceFiles(200, 0));
  const times: number[] = [];
  const writes: number[] = [];
  for (let round = 1; round <= 12; round++) {
    const pull = repo.createPull(sourceFiles(20, round, 2));
    stack.github.requests.length = 0;
    times.push(await timed(() => pull.announce('opened').then(() => until(() => pull.check?.conclusion))));
    await stack.settled();
    writes.push(stack.github.writes.length);
    if (pull.inline.length < 2) throw new Error('The review missed the planted faults.');
  }
  const warm = times.slice(1);
  const figure = `median ${median(warm).toFixed(0)} ms, slowest ${Math.max(...warm).toFixed(0)} ms (the first, cold: ${times[0].toFixed(0)} ms)`;
  judge('a warm 20-file pull request, a median of at most 1 s', figure, median(warm) <= 1000);
  judge('writes to GitHub, at most 4', String(Math.max(...writes)), Math.max(...writes) <= 4);
});
