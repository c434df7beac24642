import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI } from './built-cli.ts';
import { tempDir } from './repo.ts';

/** Polls until `probe` gives something truthy, and returns it. */
export async function until<T>(probe: () => T | Promise<T>, what = String(probe), timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(25)) {
    const value = await probe();
    if (value) return value as NonNullable<T>;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** `proofmark serve`, as the built command in a process of its own. */
export class ServiceProcess {
  readonly child;
  readonly exited: Promise<number | null>;
  log = '';
  url = '';
  setupUrl = '';
  #stdout = '';

  constructor(
    env: Record<string, string | undefined>,
    { role = 'all', cwd = tempDir(), nodeArgs = [] as string[] } = {},
  ) {
    this.child = spawn(process.execPath, [...nodeArgs, CLI, 'serve', '--role', role, '--format', 'json'], {
      cwd,
      env: { PATH: process.env.PATH, HOME: cwd, HOST: '127.0.0.1', PORT: '0', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child.stdout.on('data', (chunk) => {
      this.#stdout += chunk;
    });
    this.child.stderr.on('data', (chunk) => {
      this.log += chunk;
    });
    this.exited = once(this.child, 'close').then(([code]) => code);
  }

  get webhookUrl() {
    return `${this.url}/api/github/webhooks`;
  }

  async ready() {
    await until(() => this.#stdout.endsWith('}\n') || this.child.exitCode !== null, 'the service to start');
    const { url, setupUrl, error } = JSON.parse(this.#stdout || JSON.stringify({ error: this.log }));
    if (error) throw new Error(error);
    return Object.assign(this, { url, setupUrl });
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }
}
