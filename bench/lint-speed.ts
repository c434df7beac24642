// npx tsx bench/lint-speed.ts CORPUS [PEERS]
// CORPUS holds one folder for each repository. PEERS is a folder in which `npm i claude-code-lint skill-check` was run.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packagePath } from '../src/core/package.ts';

const RUNS = 3;
const [corpus, peers] = process.argv.slice(2).map((path) => resolve(path));
if (!corpus) throw new Error('usage: npx tsx bench/lint-speed.ts CORPUS [PEERS]');
const scratch = mkdtempSync(join(tmpdir(), 'proofmark-bench-'));

const PROOFMARK = [packagePath('dist/cli/main.js'), 'lint', '--no-learn', '--format', 'json'];
const tools: Record<string, string[]> = { proofmark: PROOFMARK };
if (peers) {
  const bin = (name: string): string => join(peers, 'node_modules/.bin', name);
  tools.claudelint = [bin('claudelint'), 'check-all', '--no-cache', '--format', 'json'];
  tools['skill-check'] = [bin('skill-check'), 'check', '.', '--no-security-scan', '--no-installs', '--format', 'json'];
}

/** The CPU seconds of this process's finished children, and of those that they waited for. Linux only. */
function childrenCpu(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1]?.split(' ') ?? [];
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

/** The quickest of a few runs, each over all of `folders`, one process for each. */
function measure(args: string[], folders: string[]): { wall: number; cpu: number } {
  const runs = Array.from({ length: RUNS }, () => {
    const [startedAt, cpuBefore] = [performance.now(), childrenCpu()];
    for (const cwd of folders) {
      const { stdout } = spawnSync(process.execPath, args, {
        cwd,
        env: { HOME: scratch, PATH: process.env.PATH },
        maxBuffer: 2 ** 30,
      });
      if (!stdout.includes('{') || stdout.includes('"incomplete"'))
        throw new Error(`${args[0]} did not finish in ${cwd}`);
    }
    return { wall: (performance.now() - startedAt) / 1000, cpu: childrenCpu() - cpuBefore };
  });
  return runs.reduce((a, b) => (b.wall < a.wall ? b : a));
}

const show = (name: string, { wall, cpu }: { wall: number; cpu: number }, base: number): void =>
  console.log(
    `${name.padEnd(14)} ${wall.toFixed(2)} s wall, ${cpu.toFixed(2)} s CPU, ${(wall / base).toFixed(2)} times the first`,
  );

try {
  const folders = readdirSync(corpus).map((name) => join(corpus, name));
  console.log(`${folders.length} repositories, one run each:`);
  const results = Object.entries(tools).map(([name, args]) => ({ name, ...measure(args, folders) }));
  for (const result of results) show(result.name, result, results[0]?.wall ?? 1);

  console.log('The corpus as one folder, and ten copies of it:');
  const copies = join(scratch, 'copies');
  for (let copy = 0; copy < 10; copy++)
    cpSync(corpus, join(copies, String(copy)), { recursive: true, verbatimSymlinks: true });
  const once = measure(PROOFMARK, [join(copies, '0')]);
  show('once', once, once.wall);
  show('ten times', measure(PROOFMARK, [copies]), once.wall);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
