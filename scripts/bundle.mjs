// Compiles src/ into dist/. Node takes about a millisecond for each module that it loads, and a review starts
// three processes, so modules are joined into a few chunks. Types are `npm run typecheck`'s job.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** Every file that runs as a process of its own. Each group is built apart, which leaves it fewer chunks to load. */
const ENTRIES = [
  [{ in: 'src/cli/main.ts', out: 'cli/run' }, 'src/adapters/db/embedded/supervisor.ts'],
  ['src/review/sandbox/child.ts'],
];

/**
 * Libraries of many small modules that most commands or the service load. All others load from node_modules,
 * as some read files beside themselves.
 * Only `import * as z from 'zod'` lets the bundler drop zod's unused half.
 */
const JOINED = [
  'commander',
  'drizzle-orm',
  'fastest-levenshtein',
  'hono',
  'ignore',
  'markdown-it',
  'octokit',
  'p-queue',
  'picomatch',
  'probot',
  'yaml',
  'zod',
];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });
const options = {
  outbase: 'src',
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !JOINED.includes(name)),
  // The CommonJS among the joined libraries needs a `require` for Node's own modules.
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  sourcemap: true,
  sourcesContent: false,
  metafile: true,
  logLevel: 'warning',
};
const builds = await Promise.all(ENTRIES.map((entryPoints) => build({ ...options, entryPoints })));

// Node reads a module's source map only if maps were on when it loaded, so the command is a launcher that turns them on.
writeFileSync(
  'dist/cli/main.js',
  "#!/usr/bin/env node\nprocess.setSourceMapsEnabled(true);\nawait import('./run.js');\n",
);

const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const licences = [...new Set(folders)].sort().flatMap((folder) => {
  const files = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
  return files.map(
    (name) => `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`,
  );
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licences.join(`\n${'-'.repeat(80)}\n`));
