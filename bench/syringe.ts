// Times `check-hooks --all` on a Syringe project, and on the same project with ten times the hooks.
//   npx tsx bench/syringe.ts CHECKOUT [EXPECTED.tsv]
// The table, if given, has the columns file, line, macro and returns, and the hooks found are compared with it.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isCpp } from '../src/checks/syringe/paths.ts';
import { packagePath } from '../src/core/package.ts';

const [checkout, table] = process.argv.slice(2);
if (!checkout) throw new Error('usage: bench/syringe.ts CHECKOUT [EXPECTED.tsv]');

function measure(name: string, cwd: string, runs: number) {
  const command = [process.execPath, packagePath('dist/cli/main.js'), 'check-hooks', '--all', '--format', 'json'];
  const results = Array.from({ length: runs }, () => {
    // The shell's clock also counts the sandbox and git.
    const timed = ['-c', 'TIMEFORMAT="%R %U %S"; time "$@"', 'bash', ...command];
    const { stdout, stderr } = spawnSync('bash', timed, { cwd, encoding: 'utf8', maxBuffer: 2 ** 30 });
    const [wall, user, system] = stderr.trim().split(/\s+/).slice(-3).map(Number) as [number, number, number];
    return { wall, cpu: user + system, stdout };
  }).sort((a, b) => a.wall - b.wall);
  const { wall, cpu, stdout } = results[runs >> 1]!;
  const report = JSON.parse(stdout);
  console.log(
    `${name}: ${report.hooks.length} hooks, ${report.patches.length} patches, median of ${runs}: ${wall} s, ${cpu.toFixed(2)} s CPU`,
  );
  return report;
}

/** Each copy has its own addresses and hook names, so that the copies do not conflict. */
function multiply(from: string, to: string, copies: number) {
  const paths = execFileSync('git', ['ls-files', '-z'], { cwd: from, encoding: 'utf8' }).split('\0').filter(isCpp);
  for (const path of paths) {
    const text = readFileSync(join(from, path), 'latin1');
    for (let copy = 0; copy < copies; copy++) {
      const shifted = text
        .replace(/\b0x[4-8][\da-f]{5}\b/gi, (address) => `0x${(Number(address) + copy * 0x1000000).toString(16)}`)
        .replace(/DEFINE_HOOK\w*\(\w+,\s*\w+/g, `$&_${copy}`);
      mkdirSync(dirname(join(to, `${copy}`, path)), { recursive: true });
      writeFileSync(join(to, `${copy}`, path), shifted, 'latin1');
    }
  }
  execFileSync('git', ['init', '--quiet'], { cwd: to });
  execFileSync('git', ['add', '--all'], { cwd: to, stdio: 'ignore' });
}

function compare(hooks: { file: string; line: number; returns: string[] }[], tsv: string) {
  const [header, ...lines] = tsv
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  const rows = lines
    .map((cells) => Object.fromEntries(cells.map((cell, index) => [header![index], cell])))
    .filter(({ macro }) => macro.startsWith('DEFINE_HOOK'));
  const found = new Map(hooks.map((hook) => [`${hook.file}:${hook.line}`, hook.returns]));
  const targets = rows.flatMap(({ file, line, returns }) =>
    returns
      .split(',')
      .filter((target) => target.startsWith('0x'))
      .map((target) => found.get(`${file}:${line}`)?.includes(target)),
  );
  const matched = rows.filter(({ file, line }) => found.has(`${file}:${line}`)).length;
  console.log(`hooks: ${matched} of ${rows.length}, and ${hooks.length - matched} others`);
  console.log(`return targets: ${targets.filter(Boolean).length} of ${targets.length}`);
}

const report = measure('whole tree', checkout, 5);
const kinds: string[] = report.findings.map(({ rule, severity }) => `${rule} ${severity}`);
for (const kind of new Set(kinds)) console.log(`  ${kinds.filter((other) => other === kind).length} ${kind}`);
if (table) compare(report.hooks, readFileSync(table, 'utf8'));

const scratch = mkdtempSync(join(tmpdir(), 'proofmark-bench-'));
try {
  multiply(checkout, scratch, 10);
  measure('ten times', scratch, 3);
} finally {
  rmSync(scratch, { recursive: true });
}
