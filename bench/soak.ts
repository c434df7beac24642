// npx tsx bench/soak.ts [PULL_REQUESTS] [SEED]
import { removeTempDirs } from '../test/support/repo.ts';
import { soak } from '../test/support/soak.ts';
import { judge } from './support/measure.ts';

const [pulls = 500, seed = 1] = process.argv.slice(2).map(Number);
const startedAt = Date.now();
const plan = {
  pulls,
  seed,
  kills: Math.ceil(pulls / 60),
  databaseRestarts: Math.ceil(pulls / 250),
  settleSeconds: 300,
};
const { problems, ...happened } = await soak(plan).finally(removeTempDirs);
console.log(happened, `in ${Math.round((Date.now() - startedAt) / 1000)} s`);
for (const problem of problems) console.log(problem);
judge(`${pulls} pull requests end right`, `${problems.length} problems`, problems.length === 0);
