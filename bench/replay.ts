// Replays the history of repositories as pull requests, and counts what the checks that need no model say.
//   npx tsx bench/replay.ts [--commits 200] [--skip 0] [--sample 50] [--out findings.jsonl] REPOSITORY...

import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import PQueue from 'p-queue';
import { readCommitChange } from '../src/adapters/git/commit-change.ts';
import { Git } from '../src/adapters/git/run.ts';
import { CHECKS } from '../src/checks/registry.ts';
import { groupBy } from '../src/core/collections.ts';
import { messageOf } from '../src/core/errors.ts';
import { counts, isAtLeast } from '../src/core/finding.ts';
import { digest } from '../src/core/hash.ts';
import { defaultConfig } from '../src/review/config/schema.ts';
import { reviewChange } from '../src/review/engine.ts';
import { Sandbox } from '../src/review/sandbox/sandbox.ts';

const { values: flags, positionals: repositories } = parseArgs({
  allowPositionals: true,
  options: {
    commits: { type: 'string', default: '200' },
    skip: { type: 'string', default: '0' },
    sample: { type: 'string', default: '50' },
    out: { type: 'string' },
  },
});
if (repositories.length === 0) throw new Error('name at least one repository');

const checks = CHECKS.filter(({ id }) => ['code', 'secrets', 'text'].includes(id));
const config = defaultConfig();
const sandbox = new Sandbox().warm();

/** Each commit on the main line against its first parent. For a merge, that is the whole pull request. */
async function replay(repository: string) {
  const git = new Git(repository);
  const log = await git.bytes([
    'rev-list',
    '--first-parent',
    '--parents',
    `--skip=${flags.skip}`,
    `--max-count=${flags.commits}`,
    'HEAD',
  ]);
  const commits = log
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  const found = [];
  let [reviewed, incomplete] = [0, 0];
  const review = async ([headSha, baseSha]: string[]) => {
    const commit = headSha.slice(0, 10);
    try {
      const change = await readCommitChange({ git }, { baseSha, headSha }, []);
      const report = await reviewChange(change, { config, sandbox, checks });
      if (++reviewed % 25 === 0) console.error(`${reviewed} commits reviewed`);
      for (const { id, reason } of report.checks.filter(({ status }) => status === 'failed')) {
        incomplete++;
        console.error(`${commit}: ${id} failed: ${reason}`);
      }
      let room = config['max-comments'];
      for (const finding of report.findings) {
        const { rule, severity, file, line, description } = finding;
        const isInline = counts(finding) && isAtLeast(severity, 'medium') && room-- > 0;
        found.push({ repository, commit, rule, severity, file, line, description, isInline });
      }
    } catch (error) {
      console.error(`${commit} was not reviewed: ${messageOf(error)}`);
    }
  };
  await new PQueue({ concurrency: 3 }).addAll(commits.filter(([, parent]) => parent).map((pair) => () => review(pair)));
  const inline = found.filter(({ isInline }) => isInline).length;
  const rate = ((10 * inline) / reviewed).toFixed(2);
  console.log(
    `${repository} at ${commits[0][0].slice(0, 10)}: ${reviewed} commits, ${inline} inline (${rate} per 10), ${found.length - inline} other findings, ${incomplete} failed checks`,
  );
  return found;
}

const findings = [];
try {
  for (const repository of repositories) findings.push(...(await replay(repository)));
} finally {
  sandbox.close();
}

console.log('\ninline  other  rule');
for (const [rule, group] of [...groupBy(findings, ({ rule }) => rule)].sort()) {
  const inline = group.filter(({ isInline }) => isInline).length;
  console.log(`${String(inline).padStart(6)} ${String(group.length - inline).padStart(6)}  ${rule}`);
}

// Ordering by a hash makes the sample random, and the same on every run.
const order = ({ commit, file, line }) => digest([commit, file, line]);
const sample = findings.filter(({ isInline }) => isInline).sort((a, b) => order(a).localeCompare(order(b)));
console.log('\nInline comments to label:');
for (const { commit, file, line, rule } of sample.slice(0, Number(flags.sample)))
  console.log(`${commit} ${file}:${line} ${rule}`);
if (flags.out) writeFileSync(flags.out, findings.map((finding) => `${JSON.stringify(finding)}\n`).join(''));
