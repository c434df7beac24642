// Times `proofmark discover` with no model: npx tsx bench/discover.ts REPOSITORY [FILES]
// The repository's source files are copied, as often as it takes, into a tree of that many (default 5,000).
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withTempDir } from '../src/adapters/git/temp-dir.ts';
import { pathClassifier } from '../src/core/classify.ts';
import { packagePath } from '../src/core/package.ts';

const TARGET_SECONDS_PER_FILE = 60 / 5000;

const [source, count = '5000'] = process.argv.slice(2);
if (!source) throw new Error('Usage: npx tsx bench/discover.ts REPOSITORY [FILES]');
const classify = pathClassifier([], '');
const paths = execFileSync('git', ['-C', source, 'ls-files', '-z'], { encoding: 'utf8', maxBuffer: 2 ** 28 })
  .split('\0')
  .filter((path) => /\.(?:[jt]sx?|py|go)$/.test(path) && !classify(path));
if (paths.length === 0) throw new Error(`${source} has no JavaScript, TypeScript, Python or Go.`);

await withTempDir(async (dir) => {
  let bytes = 0;
  for (let index = 0; index < Number(count); index++) {
    const path = paths[index % paths.length] as string;
    const copy = join(dir, `copy${Math.floor(index / paths.length)}`, path);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(join(source, path), copy);
    bytes += statSync(copy).size;
  }
  execFileSync('git', ['init', '--quiet', dir]);

  const startedAt = performance.now();
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    [packagePath('dist/cli/main.js'), 'discover', '.', '--format=json'],
    {
      cwd: dir,
      env: { PATH: process.env.PATH },
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - startedAt) / 1000;
  if (status !== 0)
    throw new Error(`discover exited with ${status}: ${stderr || JSON.stringify(JSON.parse(stdout).perspectives)}`);
  const { files_scanned, findings, candidates } = JSON.parse(stdout);
  const target = Number(count) * TARGET_SECONDS_PER_FILE;
  console.log(
    `${files_scanned} files, ${(bytes / 2 ** 20).toFixed(1)} MB: ${seconds.toFixed(1)} s (target ${target} s)`,
  );
  console.log(`${findings.length} findings, ${candidates.length} candidates`);
  process.exitCode = Number(seconds > target);
});
