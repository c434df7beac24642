// npx tsx bench/related.ts GITBUGS    (a checkout of av9ash/gitbugs)
// Searches for the later issue of each duplicate pair among all issues before it.
import { join } from 'node:path';
import { findRelated, termsOf } from '../src/features/triage/related.ts';
import { percent, readCsv } from './csv.ts';

const root = process.argv[2];
if (!root) throw new Error('Give the path of a checkout of av9ash/gitbugs.');

const allRanks: number[] = [];
const report = (name: string, ranks: number[]) => {
  const within = (top: number) => percent(ranks.filter((rank) => rank >= 0 && rank < top).length, ranks.length);
  console.log(`${name}: ${ranks.length} pairs, first ${within(1)}, in the top 5 ${within(5)}`);
};

for (const set of ['hadoop/hadoop_bugs', 'seamonkey/SeaMonkey_bugs']) {
  const issues = readCsv(join(root, `${set}.csv`)).map((row) => ({
    number: Number(row['Issue id']),
    terms: termsOf({ title: row.Summary!, body: row.Description ?? '' }),
  }));
  const byNumber = new Map(issues.map((issue) => [issue.number, issue]));
  const pairs = new Map<string, [number, number]>();
  for (const row of readCsv(join(root, `${set}-combined.csv`))) {
    for (const duplicate of row['Duplicate id']!.split(',')) {
      const pair = [Number(row['Issue id']), Number(duplicate)].sort((a, b) => a - b) as [number, number];
      if (pair[0] !== pair[1] && pair.every((number) => byNumber.has(number))) pairs.set(pair.join(), pair);
    }
  }

  const ranks: number[] = [];
  for (const [earlier, later] of pairs.values()) {
    const before = issues.filter(({ number }) => number < later);
    const related = await findRelated(byNumber.get(later)!.terms, before);
    ranks.push(related.findIndex(({ number }) => number === earlier));
  }
  report(set.split('/')[0]!, ranks);
  allRanks.push(...ranks);
}
report('both', allRanks);
