// Checks each of a project's last commits that touch C++, and prints every error and warning for judging.
//   npx tsx bench/syringe-replay.ts CHECKOUT [COUNT]

import { execFileSync } from 'node:child_process';
import { readCommitChange } from '../src/adapters/git/commit-change.ts';
import { openCheckout } from '../src/adapters/git/work-tree.ts';
import { syringeCheck } from '../src/checks/syringe/index.ts';
import { defaultConfig } from '../src/review/config/schema.ts';
import { reviewChange } from '../src/review/engine.ts';
import { Sandbox } from '../src/review/sandbox/sandbox.ts';

const [checkout, count = '200'] = process.argv.slice(2);
if (!checkout) throw new Error('usage: bench/syringe-replay.ts CHECKOUT [COUNT]');

const git = await openCheckout(checkout);
const logArgs = ['log', '--min-parents=1', '--no-merges', `--max-count=${count}`, '--format=%H %P', '--', '*.cpp'];
const log = execFileSync('git', logArgs, { cwd: checkout, encoding: 'utf8' }).trim();
const sandbox = new Sandbox();
const totals = new Map<string, number>();
const add = (key: string, amount = 1) => totals.set(key, (totals.get(key) ?? 0) + amount);

for (const [headSha, baseSha] of log.split('\n').map((line) => line.split(' ') as [string, string])) {
  // Only C++ is read, so that a clone without its large files will do.
  const change = await readCommitChange({ git }, { baseSha, headSha }, ['*', '!*.cpp', '!*.h']);
  const report = await reviewChange(change, { config: defaultConfig(), sandbox, checks: [syringeCheck] });
  add(`commits: ${report.verdict}`);
  add('commits that change a hook', Number(!!report.hooks?.length));
  add('hooks and patches checked', report.hooks?.length ?? 0);
  for (const { rule, severity, file, line, description } of report.findings) {
    add(`${rule} ${severity}`);
    if (severity !== 'low') console.log(`${headSha.slice(0, 9)} ${severity} ${file}:${line} ${description}`);
  }
}
sandbox.close();
for (const [key, total] of [...totals].sort()) console.log(`${total}\t${key}`);
