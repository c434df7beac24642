import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packagePath } from '../../src/core/package.ts';
import { tempDir } from './repo.ts';

export const CLI = packagePath('dist/cli/main.js');

/** Runs the built command as a user would, with a bare environment and a home of its own. */
export async function proofmark(cwd: string, args: string[], { env = {}, input = '' } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: tempDir(), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      output[stream] += chunk;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const [code] = await once(child, 'close');
  return { code, ...output, json: () => JSON.parse(output.stdout) };
}
