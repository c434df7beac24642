// Installs and compiles whatever is missing or stale, so that `npm start`, `npm test` and
// `npm run demo` each work alone in a fresh clone. It can rely on Node and npm only.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRY = 'dist/cli/main.js';

function run(command, args) {
  // Standard output belongs to the command that the user asked for.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled() {
  if (!existsSync('package-lock.json')) return existsSync('node_modules/esbuild');
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
}

function isCompiled() {
  if (!existsSync(ENTRY)) return false;
  const compiledAt = statSync(ENTRY).mtimeMs;
  const sources = readdirSync('src', { recursive: true }).map((path) => join('src', path));
  return [...sources, 'package.json', 'scripts/bundle.mjs'].every((path) => statSync(path).mtimeMs <= compiledAt);
}

if (!isInstalled()) {
  // The last two flags undo what `npm install --global` passes down to this script.
  const verb = existsSync('package-lock.json') ? 'ci' : 'install';
  run('npm', [verb, '--ignore-scripts', '--include=dev', '--global=false', '--prefix=.']);
}
if (process.argv.includes('--force') || !isCompiled()) {
  run(process.execPath, ['scripts/bundle.mjs']);
  chmodSync(ENTRY, 0o755);
}
