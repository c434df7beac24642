// Runs Postgres for as long as its standard input stays open. That closes however the service
// ends, `kill -9` included, so no Postgres is left behind.
import type { ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, messageOf } from '../../../core/errors.ts';
import { prepareBinaries } from './binaries.ts';
import { Cluster } from './cluster.ts';
import { embeddedPaths, liveOwner, type Owner } from './state.ts';

const NOBODY = { uid: 65534, gid: 65534 };
const RESTART_DELAY_MS = 1000;

const dataDir = process.argv[3] ?? '.';
const paths = embeddedPaths(dataDir);
let postgres: ChildProcess | undefined;
let isStopping = false;

function stop(): void {
  isStopping = true;
  postgres?.kill('SIGINT');
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Creating a hard link is atomic, so of two supervisors that start at once only one gets it. */
function takeLock(owner: Owner): boolean {
  const draft = `${paths.lock}.${process.pid}`;
  writeFileSync(draft, JSON.stringify(owner));
  try {
    if (existsSync(paths.lock) && !liveOwner(dataDir)) rmSync(paths.lock, { force: true });
    linkSync(draft, paths.lock);
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  } finally {
    rmSync(draft);
  }
}

async function supervise(cluster: Cluster, port: number): Promise<void> {
  let wasReady = false;
  while (!isStopping) {
    await cluster.stopOrphan();
    if (isStopping) return;
    let output = '';
    postgres = cluster.start(port);
    postgres.stderr?.on('data', (chunk: Buffer) => {
      output = (output + chunk).slice(-2000);
      wasReady ||= output.includes('ready to accept connections');
    });
    await once(postgres, 'close');
    if (isStopping) return;
    if (!wasReady) throw new Error(output.trim());
    await sleep(RESTART_DELAY_MS);
  }
}

async function main(): Promise<void> {
  const port = await freePort();
  if (!takeLock({ supervisorPid: process.pid, servicePid: process.ppid, port })) return;
  process.on('exit', () => rmSync(paths.lock, { force: true }));

  // Postgres refuses to run as root.
  const account = process.getuid?.() === 0 ? NOBODY : {};
  const binaries = prepareBinaries(account);
  process.on('exit', binaries.remove);
  if (!existsSync(paths.password)) {
    if (existsSync(paths.cluster)) throw new Error(`${paths.password} is missing. Restore it from the same backup.`);
    writeFileSync(paths.password, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
  }
  const cluster = new Cluster(paths.cluster, binaries.dir, account);
  cluster.ensureCreated(readFileSync(paths.password, 'utf8').trim());
  await supervise(cluster, port);
}

process.stdin.on('end', stop).on('error', stop).resume();
// A service manager signals every process at once. The service still needs its database to shut down.
process.on('SIGTERM', () => {});
process.stderr.on('error', () => {});
try {
  await main();
  process.exit(0);
} catch (error) {
  process.stderr.write(messageOf(error));
  process.exit(1);
}
