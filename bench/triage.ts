// npx tsx bench/triage.ts NLBSE [--test]    (a checkout of nlbse2024/issue-report-classification)
// Trains for each repository, with no model. Without --test it cross-validates on the training file and never opens
// the test file: tune with that.
import { join } from 'node:path';
import { groupBy } from '../src/core/collections.ts';
import { triageSchema } from '../src/core/config/triage.ts';
import { LabelSet } from '../src/features/triage/label-set.ts';
import { propose } from '../src/features/triage/propose.ts';
import { suggest } from '../src/features/triage/suggest.ts';
import { type TrainedClassifiers, trainClassifiers } from '../src/features/triage/training.ts';
import { percent, readCsv } from './csv.ts';

const root = process.argv[2];
if (!root) throw new Error('Give the path of a checkout of nlbse2024/issue-report-classification.');

const CLASSES = ['bug', 'feature', 'question'];
const FOLDS = 5;
const config = triageSchema.parse({});
const labels = new LabelSet(CLASSES, config);

type Row = Record<string, string>;
type Answer = { repo: string; truth: string; best?: string; given?: string };

const read = (name: string) => groupBy(readCsv(join(root, 'data', name)), ({ repo }) => repo!);
const issueOf = ({ title, body, label }: Row) => ({ title: title!, body: body!, labels: [label!] });

async function answer(row: Row, trained?: TrainedClassifiers): Promise<Answer> {
  const issue = { ...issueOf(row), labels: [] };
  const [given] = await propose(issue, { labels, trained, threshold: config.threshold });
  return { repo: row.repo!, truth: row.label!, best: suggest('type', issue, trained)?.role, given: given?.label };
}

function macroF1(answers: Answer[]) {
  const count = (test: (answer: Answer) => boolean) => answers.filter(test).length;
  const f1 = (name: string) =>
    (2 * count(({ truth, best }) => truth === name && best === name)) /
    (count(({ truth }) => truth === name) + count(({ best }) => best === name));
  return CLASSES.reduce((sum, name) => sum + f1(name), 0) / CLASSES.length;
}

function report(name: string, answers: Answer[]) {
  const scores = [...groupBy(answers, ({ repo }) => repo)].map(([repo, own]) => [repo, macroF1(own)] as const);
  const mean = scores.reduce((sum, [, score]) => sum + score, 0) / scores.length;
  const given = answers.filter((found) => found.given);
  const right = given.filter((found) => found.given === found.truth);
  console.log(
    `${name}: macro F1 ${mean.toFixed(3)}; labelled ${percent(given.length, answers.length)}, right ${percent(right.length, given.length)}`,
  );
  console.log(`  ${scores.map(([repo, score]) => `${repo} ${score.toFixed(3)}`).join(', ')}`);
}

/** Each class's older half, and its newer half. */
function byAge(rows: Row[]): [Row[], Row[]] {
  const classes = [
    ...groupBy(
      rows.toSorted((a, b) => a.created_at!.localeCompare(b.created_at!)),
      ({ label }) => label,
    ).values(),
  ];
  return [classes.flatMap((own) => own.slice(0, own.length / 2)), classes.flatMap((own) => own.slice(own.length / 2))];
}

async function evaluate(name: string, splits: [Row[] | undefined, Row[]][]) {
  const answers: Answer[] = [];
  for (const [taught, asked] of splits) {
    const trained = taught && (await trainClassifiers(taught.map(issueOf), labels));
    for (const row of asked) answers.push(await answer(row, trained));
  }
  report(name, answers);
}

const training = [...read('issues_train.csv')];
if (process.argv.includes('--test')) {
  const test = read('issues_test.csv');
  await evaluate(
    'trained',
    training.map(([repo, rows]) => [rows, test.get(repo)!]),
  );
  await evaluate('untrained', [[undefined, [...test.values()].flat()]]);
  await evaluate(
    'older half to newer half',
    training.map(([repo, rows]) => byAge([...rows, ...test.get(repo)!])),
  );
} else {
  const folds = (rows: Row[]) =>
    Array.from({ length: FOLDS }, (_, fold): [Row[], Row[]] => [
      rows.filter((_, index) => index % FOLDS !== fold),
      rows.filter((_, index) => index % FOLDS === fold),
    ]);
  await evaluate(
    'cross-validated',
    training.flatMap(([, rows]) => folds(rows)),
  );
  await evaluate('untrained', [[undefined, training.flatMap(([, rows]) => rows)]]);
}
