// Scores the model in PROOFMARK_MODEL against labelled review comments:
//   npx tsx bench/model-score.ts TABLE CLONES POSITIVE.json NEGATIVE.json
// The two files are AACR-Bench's (alibaba/aacr-bench, Apache-2.0): comments that its labellers found right, and wrong.
import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { counts } from '../src/core/finding.ts';
import { spawnProofmark } from '../test/support/built-cli.ts';
import { git, removeTempDirs, tempDir } from '../test/support/repo.ts';
import { readPullList } from './support/pull-list.ts';

const [table, clones, ...labelFiles] = process.argv.slice(2);
if (labelFiles.length !== 2 || !process.env.PROOFMARK_MODEL)
  throw new Error('Set PROOFMARK_MODEL, and pass TABLE CLONES POSITIVE.json NEGATIVE.json');

const commentSchema = z.object({ path: z.string(), from_line: z.number().nullish(), to_line: z.number().nullish() });
const labelsSchema = z.array(z.object({ githubPrUrl: z.string(), comments: z.array(commentSchema) }));
const [right, wrong] = labelFiles.map((path) => labelsSchema.parse(JSON.parse(readFileSync(path, 'utf8'))));

const SLACK_LINES = 3;
const meets = (finding, { path, from_line, to_line }) =>
  finding.file === path &&
  finding.line >= (from_line ?? to_line) - SLACK_LINES &&
  finding.line <= (to_line ?? from_line) + SLACK_LINES;

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => /^PROOFMARK_(?:MODEL|TOKENS)|_API_KEY$/.test(name)),
);
const total = { findings: 0, onRight: 0, onWrongOnly: 0, labelled: 0, recalled: 0, unfinished: 0, tokens: 0 };
for (const { url, dir, baseSha, headSha } of readPullList(table, clones)) {
  const checkout = tempDir();
  git(checkout, 'clone', '--quiet', '--shared', '--no-checkout', dir, '.');
  const report = (
    await spawnProofmark(checkout, ['review', '--base', baseSha, '--head', headSha, '--format', 'json'], { env })
  ).json();
  if (report.error) throw new Error(report.error);

  const findings = report.findings.filter((finding) => finding.rule.startsWith('model/') && counts(finding));
  const [good, bad] = [right, wrong].map((labels) =>
    labels.filter(({ githubPrUrl }) => githubPrUrl === url).flatMap(({ comments }) => comments),
  );
  const isOn = (comments) => (finding) => comments.some((comment) => meets(finding, comment));
  total.findings += findings.length;
  total.onRight += findings.filter(isOn(good)).length;
  total.onWrongOnly += findings.filter((finding) => isOn(bad)(finding) && !isOn(good)(finding)).length;
  total.labelled += good.length;
  total.recalled += good.filter((comment) => findings.some((finding) => meets(finding, comment))).length;
  total.unfinished += Number(report.checks.some(({ status }) => status === 'failed'));
  total.tokens += report.tokens;
  console.log(`${url}: ${findings.length} findings, ${good.length} labelled right, ${bad.length} labelled wrong`);
}
removeTempDirs();

console.log(
  `\nPrecision by place: ${total.onRight} of ${total.findings}; ${total.onWrongOnly} more stand only where a wrong comment does`,
);
console.log(
  `Recall by place: ${total.recalled} of ${total.labelled}\nUnfinished reviews: ${total.unfinished}; tokens: ${total.tokens}`,
);
