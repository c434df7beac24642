// Runs any built checkout, so that one scenario serves both a release and the current build.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempDir } from '../support/repo.ts';
import { until } from '../support/service.ts';

export type Env = Record<string, string | undefined>;

export type Service = Awaited<ReturnType<Build['serve']>>;

export class Build {
  constructor(readonly root: string) {}

  async run(cwd: string, args: string[], env: Env = {}) {
    const { output, closed } = this.#start(cwd, args, env);
    return { code: await closed, ...output };
  }

  async json(cwd: string, args: string[], env: Env = {}) {
    const { stdout, stderr } = await this.run(
      cwd,
      args.includes('--format') ? args : [...args, '--format', 'json'],
      env,
    );
    if (!stdout) throw new Error(`proofmark ${args.join(' ')} printed no JSON: ${stderr}`);
    return JSON.parse(stdout);
  }

  async serve(env: Env, role = 'all') {
    const { child, output, closed } = this.#start(tempDir(), ['serve', '--role', role, '--format', 'json'], env);
    await until(() => output.stdout.endsWith('}\n') || child.exitCode !== null, 'the service to start');
    const printed = JSON.parse(output.stdout || '{}');
    if (!printed.url) throw new Error(`The service did not start: ${output.stderr}`);
    return { printed, url: printed.url as string, output, stop: () => (child.kill() ? closed : undefined) };
  }

  #start(cwd: string, args: string[], env: Env) {
    const child = spawn(process.execPath, [join(this.root, 'dist/cli/main.js'), ...args], {
      cwd,
      env: { PATH: process.env.PATH, HOME: tempDir(), ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (chunk) => {
        output[stream] += chunk;
      });
    }
    return { child, output, closed: once(child, 'close').then(([code]) => code as number) };
  }
}

export const CURRENT = new Build(fileURLToPath(new URL('../..', import.meta.url)));
