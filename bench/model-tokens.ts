// The input tokens of large changes, with a model that reports nothing, against those of another build.
// Usage: tsx bench/model-tokens.ts OTHER_BUILD REPOSITORY...   Both builds must have run `npm run build`.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { ModelServer } from '../test/support/model-server.ts';
import { removeTempDirs, tempDir } from '../test/support/repo.ts';
import { judge } from './support/measure.ts';

const CHANGED_LINES = { least: 1800, most: 2400 };
const CHARACTERS_PER_TOKEN = 4;
const TARGETS = { thorough: 0.4, quick: 0.18 };

const [other, ...repositories] = process.argv.slice(2);
if (!other || repositories.length === 0) throw new Error('Usage: model-tokens.ts OTHER_BUILD REPOSITORY...');
const run = promisify(execFile);
const server = await new ModelServer().start();

/** The latest run of commits on the first-parent line that changes about 2,000 lines, lock files aside. */
async function rangeOf(cwd: string) {
  const git = async (...args: string[]) => (await run('git', args, { cwd })).stdout.trim();
  const commits = (await git('rev-list', '--first-parent', '-n', '500', 'HEAD')).split('\n');
  let head = commits[0]!;
  for (const base of commits.slice(1)) {
    const stat = await git('diff', '--shortstat', base, head, '--', '.', ':!*[.-]lock*', ':!*go.sum');
    const lines = [...stat.matchAll(/(\d+) (?:insertion|deletion)/g)].reduce(
      (sum, [, count]) => sum + Number(count),
      0,
    );
    if (lines > CHANGED_LINES.most) head = base;
    else if (lines >= CHANGED_LINES.least) return { base, head, lines };
  }
  throw new Error(`${cwd} has no such range in its last ${commits.length} commits.`);
}

/** The tokens of each pass's requests, counted whole: system prompt, tool definitions and all. */
async function tokensOf(build: string, cwd: string, flags: string[]) {
  const { bin } = JSON.parse(readFileSync(join(build, 'package.json'), 'utf8'));
  const env = { PATH: process.env.PATH, PROOFMARK_DATA_DIR: tempDir(), ...server.env() };
  const args = [resolve(build, bin.proofmark), 'review', '--format', 'json', ...flags];
  server.reset();
  // The rules' findings can fail the review, which does not matter here.
  const { stdout, stderr } = await run(process.execPath, args, { cwd, env, maxBuffer: 2 ** 28 }).catch(
    (error) => error,
  );
  const checks: { id: string; status: string }[] = JSON.parse(stdout || '{}').checks ?? [];
  if (server.calls.length === 0 || checks.some(({ id, status }) => id.startsWith('model/') && status === 'failed'))
    throw new Error(`The model review of ${cwd} did not finish: ${stderr}${JSON.stringify(checks)}`);
  const byPass: Record<string, number> = {};
  for (const { role, text } of server.calls)
    byPass[role] = (byPass[role] ?? 0) + Math.round(text.length / CHARACTERS_PER_TOKEN);
  return { byPass, total: Object.values(byPass).reduce((sum, tokens) => sum + tokens) };
}

const percent = (share: number) => `${(share * 100).toFixed(1)}%`;
const sums = { other: 0, thorough: 0, quick: 0 };
try {
  for (const repository of repositories) {
    const { base, head, lines } = await rangeOf(repository);
    const range = ['--base', base, '--head', head];
    const before = await tokensOf(other, repository, range);
    sums.other += before.total;
    console.log(`${basename(repository)} ${base.slice(0, 9)}..${head.slice(0, 9)}, ${lines} lines`);
    console.log(`  other    ${before.total} in ${Object.keys(before.byPass).length} passes`);
    for (const depth of ['thorough', 'quick'] as const) {
      const { total, byPass } = await tokensOf(join(import.meta.dirname, '..'), repository, [
        ...range,
        '--depth',
        depth,
      ]);
      sums[depth] += total;
      console.log(`  ${depth.padEnd(8)} ${total}, ${percent(total / before.total)} ${JSON.stringify(byPass)}`);
    }
  }
} finally {
  await server.stop();
  removeTempDirs();
}
for (const depth of ['thorough', 'quick'] as const) {
  const share = sums[depth] / sums.other;
  judge(`input tokens, ${depth}`, `${sums[depth]} of ${sums.other}, ${percent(share)}`, share <= TARGETS[depth]);
}
