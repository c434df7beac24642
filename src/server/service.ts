import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import { connect, migrateDatabase } from '../adapters/db/database.ts';
import { DeliveryWriter } from '../adapters/db/deliveries.ts';
import { startEmbeddedPostgres } from '../adapters/db/embedded/index.ts';
import { GitHubApp } from '../adapters/github/app.ts';
import { createLogger, type Logger } from '../adapters/log.ts';
import { fallbackModelFromEnv, modelFromEnv } from '../adapters/models/index.ts';
import { describeNetwork } from '../adapters/network/describe.ts';
import { readNetworkSettings } from '../adapters/network/settings.ts';
import { hasCode, messageOf, UserError } from '../core/errors.ts';
import { type Clock, systemClock } from '../jobs/worker/clock.ts';
import { Worker } from '../jobs/worker/worker.ts';
import { Sandbox } from '../review/sandbox/sandbox.ts';
import { type Credentials, readCredentials } from './credentials.ts';
import { Metrics } from './metrics.ts';
import { overviewRoutes } from './overview.ts';
import { healthRoutes, type Routes, webhookRoutes } from './routes.ts';
import { runRoutes } from './run-page.ts';
import { type Role, readSettings, type Settings } from './settings.ts';
import { Setup } from './setup.ts';

export interface Service {
  /** Undefined for a worker that serves no routes. */
  url?: string;
  /** The one-time link, while there is no App. */
  setupUrl?: string;
  stop(): Promise<void>;
}

interface ServiceOptions {
  clock?: Clock;
  logTo?: { write(line: string): void };
}

type Cleanup = () => unknown;

const DEFAULT_PORT = 3000;

/** Puts the App together and starts it. */
export async function startService(role: Role, env: NodeJS.ProcessEnv, options: ServiceOptions = {}): Promise<Service> {
  const cleanups: Cleanup[] = [];
  const stop = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  };
  try {
    return { ...(await assemble(role, env, options, (cleanup) => cleanups.push(cleanup))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function assemble(
  role: Role,
  env: NodeJS.ProcessEnv,
  { clock = systemClock, logTo }: ServiceOptions,
  onStop: (cleanup: Cleanup) => void,
): Promise<Omit<Service, 'stop'>> {
  const settings = readSettings(env);
  let credentials = readCredentials(env, settings.dataDir);
  if (!credentials && role === 'worker')
    throw new UserError('A worker needs the App: set APP_ID and PRIVATE_KEY, or finish /setup first.');
  const model = role === 'web' ? undefined : await modelFromEnv(env);
  const fallbackModel = model && (await fallbackModelFromEnv(env));
  const log = createLogger(settings.logLevel, logTo);
  const network = describeNetwork(readNetworkSettings());
  if (network) log.info(network);
  if (credentials && !credentials.webhookSecret && role !== 'worker')
    log.warn('WEBHOOK_SECRET is not set, so every webhook is refused and only the sweep finds work');

  const postgres = settings.databaseUrl
    ? { url: settings.databaseUrl, stop() {} }
    : await startEmbeddedPostgres(settings.dataDir);
  onStop(postgres.stop);
  // Webhooks have a pool of their own, so that busy jobs cannot make them wait.
  const web = connect(postgres.url, log, 4);
  onStop(() => web.pool.end());
  await migrateDatabase(web, log);
  const metrics = new Metrics(web.db);

  const startWorker = (appCredentials: Credentials): void => {
    if (role === 'web') return;
    const { db, pool } = connect(postgres.url, log, settings.concurrency + 8);
    const sandbox = new Sandbox().warm();
    const app = new GitHubApp(appCredentials, settings.github, log);
    const worker = new Worker(
      { db, sandbox, model, fallbackModel, settings, log, app },
      { pool, clock, concurrency: settings.concurrency, onJobEnd: metrics.jobEnded.bind(metrics) },
    );
    onStop(async () => {
      await worker.stop(settings.shutdownGraceMs);
      sandbox.close();
      // An abandoned job may still hold a connection, and is not waited for.
      void pool.end();
    });
  };
  if (credentials) startWorker(credentials);

  const setup = new Setup(settings, !credentials, async (registered) => {
    credentials = registered;
    startWorker(registered);
  });
  const routes = healthRoutes(web.pool, metrics, log);
  if (role !== 'worker') {
    const intake = { secret: () => credentials?.webhookSecret, writer: new DeliveryWriter(web.pool), log };
    routes.route('/', webhookRoutes(intake, metrics)).route('/', setup.routes());
    routes.route('/', runRoutes(web.db, settings.github.serverUrl));
    if (settings.operatorToken) routes.route('/', overviewRoutes(web.db, settings.operatorToken));
  }
  const url = await listen(routes, role, settings, log, onStop);
  return { url, setupUrl: setup.token && `${url}/setup?token=${setup.token}` };
}

/** A worker serves only health and metrics, and only if it is given a port that is free. */
async function listen(
  routes: Routes,
  role: Role,
  { host, port }: Settings,
  log: Logger,
  onStop: (cleanup: Cleanup) => void,
): Promise<string | undefined> {
  if (role === 'worker' && port === undefined) return undefined;
  const server = createAdaptorServer({ fetch: routes.fetch, overrideGlobalObjects: false }) as Server;
  try {
    await once(server.listen(port ?? DEFAULT_PORT, host), 'listening');
  } catch (error) {
    if (role !== 'worker' || !hasCode(error, 'EADDRINUSE'))
      throw new UserError(`Cannot listen: ${messageOf(error)}. Set HOST or PORT.`);
    log.warn(`port ${port} is taken, so this worker serves no health checks`);
    return undefined;
  }
  onStop(async () => {
    // Answers in flight get a moment. A connection that stays open after that is cut.
    const deadline = setTimeout(() => server.closeAllConnections(), 2000);
    await once(server.close(), 'close');
    clearTimeout(deadline);
  });
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `http://${shownHost}:${(server.address() as AddressInfo).port}`;
}
