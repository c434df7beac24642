// Times `proofmark review` from a cold start on changes of several sizes, and on files that are built to be slow.
//   npx tsx bench/code-speed.ts REPOSITORY...
// The changes are made of the repositories' own source files. Memory is measured on Linux only.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { commitSource } from '../src/adapters/git/commit-source.ts';
import { Git } from '../src/adapters/git/run.ts';
import { isFixturePath, languageOf } from '../src/checks/code/languages.ts';
import { pathClassifier } from '../src/core/classify.ts';
import { digest } from '../src/core/hash.ts';
import { Snapshot } from '../src/core/snapshot.ts';
import { CLI } from '../test/support/built-cli.ts';
import { git, Repo, removeTempDirs } from '../test/support/repo.ts';

const SIZES = [20, 250, 500, 1000];

/** The same arbitrary choice of source files on every run. */
async function sourceFiles(repositories: string[]): Promise<[string, string][]> {
  const exclusionOf = pathClassifier([], '');
  const files: [string, string][] = [];
  for (const [index, dir] of repositories.entries()) {
    const snapshot = new Snapshot(commitSource({ git: new Git(dir) }, git(dir, 'rev-parse', 'HEAD'), []));
    const paths = (await snapshot.paths()).filter(
      (path) => languageOf(path) && !exclusionOf(path) && !isFixturePath(path),
    );
    for await (const [path, text] of snapshot.texts(paths)) files.push([`${index}/${path}`, text]);
  }
  return files.sort(([a], [b]) => digest([a]).localeCompare(digest([b])));
}

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

async function review(dir: string) {
  const startedAt = performance.now();
  const child = spawn(process.execPath, [CLI, 'review', '--commit', 'HEAD', '--format', 'json'], { cwd: dir });
  let [output, megabytes] = ['', 0];
  const ticks = new Map<number, number>();
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const watch = setInterval(() => {
    const pids = [
      child.pid,
      ...procFile(child.pid, `task/${child.pid}/children`).split(' ').filter(Boolean).map(Number),
    ];
    const kilobytes = pids.map((pid) => Number(/VmRSS:\s+(\d+)/.exec(procFile(pid, 'status'))?.[1] ?? 0));
    megabytes = Math.max(megabytes, kilobytes.reduce((sum, size) => sum + size) / 1024);
    for (const pid of pids) {
      const [user, system] = procFile(pid, 'stat').split(' ').slice(13, 15).map(Number);
      if (user) ticks.set(pid, user + system);
    }
  }, 25);
  await once(child, 'close');
  clearInterval(watch);
  const cpu = [...ticks.values()].reduce((sum, count) => sum + count, 0) / 100;
  return { seconds: (performance.now() - startedAt) / 1000, cpu, megabytes, verdict: JSON.parse(output).verdict };
}

async function measure(label: string, base: Record<string, string>, head: Record<string, string>, runs = 1) {
  const repo = new Repo(base);
  repo.commit(head);
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await review(repo.dir));
  const { seconds, cpu, megabytes, verdict } = results.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
  console.log(
    `${label.padEnd(32)} ${seconds.toFixed(2)} s, CPU ${cpu.toFixed(2)} s, ${megabytes.toFixed(0)} MB, ${verdict}`,
  );
}

try {
  const files = await sourceFiles(process.argv.slice(2));
  for (const size of SIZES.filter((size) => size <= files.length)) {
    const chosen = files.slice(0, size);
    // The change adds the last third of each file, from the start of a top-level statement.
    const older = chosen.map(([path, text]) => [
      path,
      text.slice(0, text.slice(0, (text.length * 2) / 3).search(/\n\n\w(?![\s\S]*\n\n\w)/) + 1),
    ]);
    const lines = chosen.reduce((sum, [, text]) => sum + text.split('\n').length, 0);
    await measure(
      `${size} files, ${lines} lines`,
      Object.fromEntries(older),
      Object.fromEntries(chosen),
      size === SIZES[0] ? 5 : 1,
    );
  }
  const exec = "const cp = require('child_process');\n";
  const slow = {
    'minified.js': `${exec}${'function f(a){return a?cp.exec("ls "+a):0};'.repeat(20_000)}\n`,
    'nested.js': `${exec}x = ${'f(\n'.repeat(100_000)}${')'.repeat(100_000)};\n`,
    'nested.py': `x = ${'['.repeat(100_000)}${']'.repeat(100_000)}\n`,
    'nested.yml': `${'['.repeat(100_000)}${']'.repeat(100_000)}\n`,
    'long-sum.js': `${exec}function f(a) { cp.exec('ls '${' +\na'.repeat(100_000)}); }\n`,
  };
  for (const [path, text] of Object.entries(slow)) await measure(path, {}, { [path]: text });
} finally {
  removeTempDirs();
}
