import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { UserError } from '../../../core/errors.ts';
import { packagePath } from '../../../core/package.ts';
import { isRunning } from './process.ts';
import { embeddedUrl, liveOwner, SUPERVISOR_TAG } from './state.ts';

export interface EmbeddedPostgres {
  url: string;
  /** Stops it, unless it belongs to another process. */
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 120_000;

/** Starts a real Postgres in the data folder, or joins the one that another process runs there. */
export async function startEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  let supervisor: Supervisor | undefined;
  const stop = async (): Promise<void> => supervisor?.stop();

  for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline; await sleep(50)) {
    const url = await runningEmbeddedUrl(dataDir);
    if (url) return { url, stop };
    if (supervisor?.failure) throw new UserError(`The embedded Postgres did not start: ${supervisor.failure}`);
    if (!supervisor?.isAlive && !liveOwner(dataDir)) supervisor = new Supervisor(dataDir);
  }
  await stop();
  throw new UserError(`The embedded Postgres in ${dataDir} did not answer within ${START_TIMEOUT_MS / 1000} s.`);
}

/** The address of the embedded database, if it answers and is not about to stop because its service is gone. */
export async function runningEmbeddedUrl(dataDir: string): Promise<string | undefined> {
  const owner = liveOwner(dataDir);
  if (!owner || !isRunning(owner.servicePid)) return undefined;
  try {
    const url = embeddedUrl(dataDir, owner.port);
    const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 }).on('error', () => {});
    await client.connect();
    await client.end();
    return url;
  } catch {
    return undefined;
  }
}

class Supervisor {
  isAlive = true;
  failure: string | undefined;
  readonly stop: () => Promise<void>;

  constructor(dataDir: string) {
    // It gets its own process group, so that Ctrl-C does not stop the database before the jobs that use it.
    const child = spawn(
      process.execPath,
      [packagePath('dist/adapters/db/embedded/supervisor.js'), SUPERVISOR_TAG, dataDir],
      {
        detached: true,
        stdio: ['pipe', 'ignore', 'pipe'],
        env: { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR },
      },
    );
    let output = '';
    child.stderr.on('data', (chunk: Buffer) => {
      output += chunk;
    });
    child.stdin.on('error', () => {});
    const closed = once(child, 'close').then(([code]) => {
      this.isAlive = false;
      if (code !== 0) this.failure = output || 'its supervisor was killed';
    });
    this.stop = () => {
      child.stdin.end();
      return closed;
    };
  }
}
