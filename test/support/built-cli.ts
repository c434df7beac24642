import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { packagePath } from '../../src/core/package.ts';
import { tempDir } from './repo.ts';

export const CLI = packagePath('dist/cli/main.js');

const { PATH } = process.env;

/** A bare environment, with a home of its own. */
export const userEnv = (env: object) => ({ PATH, HOME: tempDir(), ...env });

/** Runs the built command in a new process, for tests of the process itself or of a race between several. */
export async function spawnProofmark(cwd: string, args: string[], { env = {}, input = '' } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: userEnv(env) });
  child.stdin.on('error', () => {}).end(input);
  const [[code], stdout, stderr] = await Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]);
  return { code, stdout, stderr, json: () => JSON.parse(stdout) };
}
