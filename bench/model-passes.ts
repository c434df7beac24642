// Ten passes against a loopback model that takes up to two seconds to answer: they should cost the slowest, not the sum.
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnProofmark } from '../test/support/built-cli.ts';
import { ModelServer } from '../test/support/model-server.ts';
import { Repo, removeTempDirs } from '../test/support/repo.ts';
import { judge, timed } from './support/measure.ts';

const repo = new Repo({ 'README.md': '' });
const files = Array.from({ length: 20 }, (_, index) => [
  `server/api/db/part-${index}.tsx`,
  `export const part = ${index};\n`,
]);
repo.write({ ...Object.fromEntries(files), 'main.tf': 'region = "north"\n' });

const server = await new ModelServer().start();
const review = () => timed(() => spawnProofmark(repo.dir, ['review'], { env: server.env() }));
await review();
const instant = await review();
server.reset();
server.answer = () => sleep(server.calls.length * 200);
const waited = (await review()) - instant;
await server.stop();
removeTempDirs();
judge(
  `${server.calls.length} passes of 0.2 to 2 s, 11 s in all`,
  `${waited.toFixed(0)} ms more than with instant answers`,
  server.calls.length === 10 && waited < 2500,
);
