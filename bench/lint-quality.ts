// npx tsx bench/lint-quality.ts CORPUS DEFECTS.tsv LOOK-ALIKES.tsv
// Each table has a header. Its rows start with a path under CORPUS and a kind of fault, and may name a line as `L12`.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../src/core/collections.ts';
import type { Finding } from '../src/core/finding.ts';
import { digest } from '../src/core/hash.ts';
import { packagePath } from '../src/core/package.ts';

const [corpus, defects, lookAlikes] = process.argv.slice(2);
if (!corpus || !defects || !lookAlikes)
  throw new Error('usage: npx tsx bench/lint-quality.ts CORPUS DEFECTS.tsv LOOK-ALIKES.tsv');

/** The rules that count as finding each kind, so that another finding in the same file does not. */
const RULES_OF_KIND: Record<string, string> = {
  'agent-invalid-yaml': 'invalid-yaml',
  'agent-name-format': 'invalid-name',
  'agent-no-description': 'missing-description',
  'agent-no-frontmatter': 'missing-frontmatter',
  'agent-undocumented-color': 'invalid-value',
  'argument-hint-not-string': 'hint-not-text',
  'description-over-1024': 'description-too-long',
  'field-in-neither-spec-nor-claude-code': 'custom-field',
  'hook-not-executable': 'not-executable',
  'name-dir-mismatch': 'name-mismatch',
  'no-description': 'missing-description',
  'path-case-mismatch': 'dead-path',
  'skill-over-500-lines': 'too-long',
  'skill-wrong-key-tools': 'unknown-field',
  'unknown-or-retired-tool': 'unknown-tool',
};

const findings = readdirSync(corpus).flatMap((repository) => {
  const args = [
    packagePath('dist/cli/main.js'),
    'lint',
    join(corpus, repository),
    '--verbose',
    '--no-learn',
    '--format',
    'json',
  ];
  const report: { findings: Finding[] } = JSON.parse(
    spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 30 }).stdout,
  );
  return report.findings.map((finding) => ({ ...finding, file: `${repository}/${finding.file}` }));
});
const serious = findings.filter(({ severity }) => severity !== 'low');

const rowsOf = (path: string): string[][] =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));

function isReported([path, kind = '', ...details]: string[], among: Finding[]): boolean {
  const line = /\bL(\d+) /.exec(details.join(' '))?.[1];
  const script = /\w[\w-]*\.sh\b/.exec(details.join(' '))?.[0] ?? '';
  return among.some(
    (finding) =>
      finding.file === path &&
      finding.rule.endsWith(`/${RULES_OF_KIND[kind] ?? kind}`) &&
      (!line || finding.line === Number(line)) &&
      finding.description.includes(script),
  );
}

for (const [label, rows] of groupBy(rowsOf(defects), (row) => row[2])) {
  const missed = rows.filter((row) => !isReported(row, label === 'defect' ? serious : findings));
  console.log(`${label}: ${rows.length - missed.length} of ${rows.length} found`);
  for (const row of missed) console.log(`  missed ${row.join(' ')}`);
}
const quiet = rowsOf(lookAlikes);
const alarms = quiet.filter((row) => isReported(row, serious));
console.log(`look-alikes: ${alarms.length} of ${quiet.length} reported at medium or above`);
for (const row of alarms) console.log(`  ${row.join(' ')}`);

const medium = serious.filter(({ severity }) => severity === 'medium');
const place = ({ file, line, rule }: Finding): string => `${file}:${line} ${rule}`;
const sample = medium.toSorted((a, b) => digest([place(a)]).localeCompare(digest([place(b)]))).slice(0, 50);
console.log(
  `\nTo label: all ${serious.length - medium.length} at high, and ${sample.length} of ${medium.length} at medium`,
);
for (const finding of [...serious.filter((one) => !medium.includes(one)), ...sample])
  console.log(`${finding.severity} ${place(finding)}`);
