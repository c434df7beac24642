// npx tsx bench/soak.ts [PULL_REQUESTS] [SEED]
import { removeTempDirs } from '../test/support/repo.ts';
import { soak } from '../test/support/soak.ts';
import { judge } from './support/measure.ts';

const [pulls = 2000, seed = 1] = process.argv.slice(2).map(Number);
const startedAt = Date.now();
const seconds = () => Math.round((Date.now() - startedAt) / 1000);
const plan = {
  pulls,
  seed,
  kills: Math.ceil(pulls / 100),
  databaseRestarts: Math.ceil(pulls / 250),
  cutOffs: Math.max(4, Math.ceil(pulls / 125)),
  cutOffSeconds: 20,
  settleSeconds: 300,
  onProgress: (line: string) => console.log(`${seconds()} s: ${line}`),
};
const { problems, ...happened } = await soak(plan).finally(removeTempDirs);
console.log(happened, `in ${seconds()} s`);
for (const problem of problems) console.log(problem);
judge(`${pulls} pull requests end right`, `${problems.length} problems`, problems.length === 0);
