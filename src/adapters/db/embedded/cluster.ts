import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import {
  chownSync,
  existsSync,
  lchownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Account } from './binaries.ts';
import { isRunning } from './process.ts';

export const DATABASE_USER = 'proofmark';

/** One Postgres data folder, and how to run programs on it. */
export class Cluster {
  readonly #dir: string;
  readonly #binDir: string;
  readonly #account: Account;

  constructor(dir: string, binDir: string, account: Account) {
    this.#dir = dir;
    this.#binDir = binDir;
    this.#account = account;
  }

  /** The cluster is built in another folder and then renamed, so that an interrupted start leaves no partial one. */
  ensureCreated(password: string): void {
    if (existsSync(join(this.#dir, 'PG_VERSION'))) {
      this.#ensureOwned();
      return;
    }
    const draft = `${this.#dir}.new`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { mode: 0o700 });
    if (this.#account.uid !== undefined) chownSync(draft, this.#account.uid, this.#account.gid ?? 0);
    const run = (program: string, args: string[], input?: string): void => {
      const { status, stderr, error } = spawnSync(join(this.#binDir, program), args, {
        ...this.#options(draft),
        input,
      });
      if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
    };
    const data = ['-D', this.#pathOf(draft)];
    const auth = ['-U', DATABASE_USER, '--auth-host=scram-sha-256', '--auth-local=reject'];
    run('initdb', [...data, '-E', 'UTF8', '--locale=C', ...auth]);
    // The password goes by standard input, as the account may not be able to reach a password file.
    run('postgres', ['--single', ...data, 'postgres'], `alter role ${DATABASE_USER} password '${password}'\n`);
    renameSync(draft, this.#dir);
  }

  start(port: number): ChildProcess {
    const settings = {
      listen_addresses: '127.0.0.1',
      port,
      unix_socket_directories: '',
      log_min_error_statement: 'panic',
    };
    const args = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    return spawn(join(this.#binDir, 'postgres'), ['-D', this.#pathOf(this.#dir), ...args], {
      ...this.#options(this.#dir),
      stdio: ['ignore', 'ignore', 'pipe'],
    });
  }

  /** Stops a Postgres that lost its supervisor, and clears the lock file of a dead one. */
  async stopOrphan(): Promise<void> {
    const lockFile = join(this.#dir, 'postmaster.pid');
    if (!existsSync(lockFile)) return;
    const pid = Number.parseInt(readFileSync(lockFile, 'utf8'), 10);
    if (isRunning(pid, 'postgres')) process.kill(pid, 'SIGINT');
    while (isRunning(pid, 'postgres')) await sleep(50);
    rmSync(lockFile, { force: true });
  }

  /** A restored backup, or a folder last used by another user, belongs to the wrong account. */
  #ensureOwned(): void {
    const { uid, gid = 0 } = this.#account;
    if (uid === undefined || statSync(this.#dir).uid === uid) return;
    for (const path of readdirSync(this.#dir, { recursive: true, encoding: 'utf8' }))
      lchownSync(join(this.#dir, path), uid, gid);
    chownSync(this.#dir, uid, gid);
  }

  #options(dir: string): Account & { cwd: string; env: Record<string, string> } {
    return { ...this.#account, cwd: dir, env: {} };
  }

  /**
   * Another account may not be able to pass through the folders above, such as root's home. The
   * child enters the folder before it gives up root, and this path leads there without passing them.
   */
  #pathOf(dir: string): string {
    return this.#account.uid !== undefined && process.platform === 'linux' ? '/proc/self/cwd' : dir;
  }
}
