// Reviews changes that are known to hold a bug with the model in PROOFMARK_MODEL, and counts what a reader would get:
//   npx tsx bench/regressions.ts [--depth quick] [--plain] [--jobs 4] [--out reviews.jsonl] TABLE CLONES
// TABLE is tab-separated, with the columns id, repo, base and head, and for a known bug file and line.
// `{id}` in PROOFMARK_MODEL_BASE_URL stands for the row's id. With --plain, one prompt with the diff takes our place.

import { execFile } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { parseArgs, promisify } from 'node:util';
import PQueue from 'p-queue';
import { TokenBudget } from '../src/adapters/models/budget.ts';
import { modelFromEnv } from '../src/adapters/models/index.ts';
import { askForJson } from '../src/adapters/models/json-reply.ts';
import { packagePath } from '../src/core/package.ts';
import { deservesComment } from '../src/render/pull-request.ts';
import { FINDINGS_FORMAT } from '../src/review/model/prompts.ts';
import { readFindings } from '../src/review/model/reply.ts';
import { git, removeTempDirs, tempDir } from '../test/support/repo.ts';
import { readChanges } from './support/pull-list.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    depth: { type: 'string' },
    plain: { type: 'boolean' },
    jobs: { type: 'string', default: '4' },
    out: { type: 'string' },
  },
});
const [table, clones] = positionals;
if (!clones || !process.env.PROOFMARK_MODEL) throw new Error('Set PROOFMARK_MODEL, and pass TABLE CLONES.');

/** A comment this near to the known line, or one that lists such a place, counts as on it. */
const SLACK_LINES = 5;

async function review({ dir, base, head }, env) {
  const checkout = tempDir();
  git(checkout, 'clone', '--quiet', '--shared', '--no-checkout', dir, '.');
  const args = [
    'review',
    '--base',
    base,
    '--head',
    head,
    '--format',
    'json',
    ...(flags.depth ? ['--depth', flags.depth] : []),
  ];
  const options = { cwd: checkout, env: { ...env, PROOFMARK_DATA_DIR: tempDir() }, maxBuffer: 2 ** 26 };
  // A review that fails exits with 1, and still prints its report.
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [packagePath('dist/cli/main.js'), ...args],
    options,
  ).catch((error) => error);
  const report = JSON.parse(stdout);
  if (report.error) throw new Error(report.error);
  return report;
}

async function plainReview({ dir, base, head }, env) {
  const meter = new TokenBudget(Number.POSITIVE_INFINITY);
  const request = {
    system: `Review this diff for bugs.\n\n${FINDINGS_FORMAT}`,
    prompt: git(dir, 'diff', `${base}...${head}`),
    meters: [meter],
  };
  const { findings } = await askForJson(await modelFromEnv(env), request, readFindings);
  const open = findings
    .filter(({ falsePositive }) => !falsePositive)
    .map((finding) => ({ ...finding, status: 'open' }));
  return { findings: open, checks: [], tokens: meter.used };
}

const total = {
  changes: 0,
  comments: 0,
  withSuggestion: 0,
  bugs: 0,
  onBug: 0,
  onBugWithSuggestion: 0,
  unfinished: 0,
  tokens: 0,
};
if (flags.out) writeFileSync(flags.out, '');

async function score(row) {
  const baseUrl = process.env.PROOFMARK_MODEL_BASE_URL?.replace('{id}', row.id);
  const report = await (flags.plain ? plainReview : review)(row, { ...process.env, PROOFMARK_MODEL_BASE_URL: baseUrl });
  const comments = report.findings.filter(deservesComment);
  const isNear = ({ file, line }) => file === row.file && Math.abs(line - Number(row.line)) <= SLACK_LINES;
  const onBug = comments.filter((comment) => [comment, ...(comment.merged ?? [])].some(isNear));
  total.changes++;
  total.comments += comments.length;
  total.withSuggestion += comments.filter(({ fix }) => fix).length;
  total.bugs += Number(!!row.file);
  total.onBug += Number(onBug.length > 0);
  total.onBugWithSuggestion += Number(onBug.some(({ fix }) => fix));
  total.unfinished += Number(report.checks.some(({ status }) => status === 'failed'));
  total.tokens += report.tokens;
  console.log(
    `${row.id}: ${comments.length} comments, ${row.file ? `${onBug.length} on the known bug` : 'no known bug'}, ${report.tokens} tokens`,
  );
  if (flags.out) appendFileSync(flags.out, `${JSON.stringify({ ...row, comments, report })}\n`);
}

try {
  await new PQueue({ concurrency: Number(flags.jobs) }).addAll(
    readChanges(table, clones).map((row) => () => score(row)),
  );
} finally {
  removeTempDirs();
}
console.table(total);
console.log(
  'These counts go by place alone. Whether a comment is right, a repeat or worth acting on takes a judge of --out.',
);
