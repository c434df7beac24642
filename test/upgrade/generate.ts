// Records what a release writes, after `npm run build` here:
// npx tsx test/upgrade/generate.ts PATH_OF_ITS_BUILT_CHECKOUT v2
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import startPostgres from '../support/postgres.ts';
import { git } from '../support/repo.ts';
import { Build } from './build.ts';
import { recordCommandLine } from './cli-scenario.ts';
import { migrationsOf } from './database.ts';
import { Deployment } from './deployment.ts';
import { recordService } from './service-scenario.ts';
import { commandLineSurface } from './surface.ts';

const [root, version = ''] = process.argv.slice(2);
if (!root || !/^v\d+$/.test(version)) throw new Error("Give a release's built checkout, and a version such as v2.");
const release = new Build(resolve(root));
const commit = git(release.root, 'rev-parse', 'HEAD');

/** Writes what lies below `depth` on one line, so that a row of a table is a line of the file. */
function toJson(value: unknown, depth: number, indent = ''): string {
  if (depth === 0 || typeof value !== 'object' || !value || Object.keys(value).length === 0)
    return JSON.stringify(value);
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, field]) =>
      `${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${toJson(field, depth - 1, `${indent}  `)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

function write(name: string, value: unknown, depth = 2) {
  mkdirSync(join(import.meta.dirname, version), { recursive: true });
  writeFileSync(join(import.meta.dirname, version, `${name}.json`), `${toJson(value, depth)}\n`);
}

const provided: Record<string, string> = {};
const stopPostgres = await startPostgres({ provide: (key, value) => Object.assign(provided, { [key]: value }) });
const deployment = await new Deployment().open(provided.postgresUrl!);
try {
  const { database, github, surface } = await recordService(release, deployment);
  const commandLine = await recordCommandLine(release);
  // The list of rules is in the surface already, and `doctor` describes the machine.
  const { rules: _rules, doctor: _doctor, ...kept } = commandLine.printed;
  write('surface', { service: surface, commandLine: await commandLineSurface(release, commandLine) }, 3);
  write('database', database);
  write('github', github, 4);
  write('command-line', { ...commandLine, printed: kept });
  write('release', { commit, recordedAt: new Date().toISOString(), migrations: migrationsOf(release.root) });
} finally {
  await deployment.close();
  await stopPostgres();
}
