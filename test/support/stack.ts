import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { runningEmbeddedUrl } from '../../src/adapters/db/embedded/index.ts';
import { GitHub } from '../stand-in/github.ts';
import type { LocalService } from './local-service.ts';
import { tempDir } from './repo.ts';
import { ServiceProcess, until } from './service.ts';

type Env = Record<string, string | undefined>;

/** A job is not `ready` while another holds its queue, as waking the workers for it would only cost queries. */
const LIVE_JOBS = {
  name: 'live-jobs',
  text: `select job.is_available and run_at > now() as waits,
      job.is_available and run_at <= now() and queue.locked_at is null as ready
    from graphile_worker._private_jobs job
    left join graphile_worker._private_job_queues queue on queue.id = job.job_queue_id
    where attempts < max_attempts or job.locked_at is not null`,
};

/** Creates a database on the server at `serverUrl`, empty by default, and returns its address. */
export async function createDatabase(serverUrl: string, template = 'template1') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const client = new pg.Client(serverUrl);
  await client.connect();
  await client.query(`create database ${name} template ${template}`);
  await client.end();
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

/** The whole product: the service, a real Postgres and the GitHub stand-in. */
export class Stack<Service extends ServiceProcess | LocalService = ServiceProcess> {
  readonly dataDir = tempDir();
  readonly services: Service[] = [];
  github!: GitHub;
  pool!: pg.Pool;
  env: Env = {};

  /** By default each service is the built command, in a process of its own. */
  constructor(readonly Service: new (env: Env, options: { role: string }) => Service = ServiceProcess) {}

  /** With no `DATABASE_URL` in `env`, the service starts its embedded database. */
  async start(env: Env = {}, role = 'all') {
    this.github = await new GitHub().start();
    this.env = { ...this.github.env, PROOFMARK_DATA_DIR: this.dataDir, ...env };
    const service = await this.startService(role);
    this.github.webhookUrl = () => service.webhookUrl;
    const connectionString = env.DATABASE_URL ?? (await runningEmbeddedUrl(this.dataDir));
    this.pool = new pg.Pool({ connectionString, max: 2 }).on('error', () => {});
    return this;
  }

  get service() {
    return this.services[0]!;
  }

  startService(role: string, env: Env = {}, Service = this.Service) {
    const service = new Service({ ...this.env, ...env }, { role });
    this.services.push(service);
    return service.ready();
  }

  async query(text: string, values?: unknown[]) {
    return (await this.pool.query(text, values)).rows;
  }

  /** Gives every job that waits for its next attempt that attempt now. */
  async skipBackoff() {
    await this.query('update graphile_worker._private_jobs set run_at = now() where is_available and run_at > now()');
  }

  /** Makes the workers look for a job that is due now, and not at their next poll. */
  async wakeWorkers() {
    await this.query(`select pg_notify('jobs:insert', '{"count":1}')
      where exists (select from graphile_worker._private_jobs where is_available and run_at <= now())`);
  }

  /** Waits until no job is left. With `hurry`, a job that waits for its next attempt gets it at once. */
  async settled({ hurry = true } = {}) {
    await until(async () => {
      const { rows } = await this.pool.query(LIVE_JOBS);
      if (hurry && rows.some(({ waits }) => waits)) await this.skipBackoff();
      if (rows.some(({ waits, ready }) => ready || (hurry && waits))) await this.wakeWorkers();
      return rows.length === 0;
    }, 'the queue to empty').catch((error) => {
      throw new Error(`${error.message}\n${this.services.map(({ log }) => log.slice(-3000)).join('\n')}`);
    });
  }

  /** Every row of every table, as text. */
  async dump() {
    const tables = await this.query(
      `select schemaname, tablename from pg_tables where schemaname in ('public', 'graphile_worker')`,
    );
    const rows = await Promise.all(
      tables.map((table) => this.query(`select * from ${table.schemaname}.${table.tablename}`)),
    );
    return JSON.stringify(rows);
  }

  async stop() {
    await this.pool?.end();
    await Promise.all(this.services.map((service) => service.stop()));
    await this.github?.stop();
  }
}
