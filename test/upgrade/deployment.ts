import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { GitHub } from '../stand-in/github.ts';
import { ModelServer } from '../support/model-server.ts';
import { tempDir } from '../support/repo.ts';
import { until } from '../support/service.ts';
import type { Build, Env, Service } from './build.ts';

export const OPERATOR_TOKEN = 'made-up-operator-token';

/** An empty database, a GitHub and a model, on which the service of any build can be started. */
export class Deployment {
  readonly github = new GitHub();
  readonly model = new ModelServer();
  readonly #dataDir = tempDir();
  #databaseUrl = '';
  db!: pg.Client;
  service?: Service;

  async open(postgresUrl: string) {
    const name = `upgrade_${randomUUID().replaceAll('-', '')}`;
    const admin = new pg.Client(postgresUrl);
    await admin.connect();
    await admin.query(`create database ${name} template template0`).finally(() => admin.end());
    this.#databaseUrl = Object.assign(new URL(postgresUrl), { pathname: name }).href;
    this.db = new pg.Client(this.#databaseUrl);
    await Promise.all([this.db.connect(), this.github.start(), this.model.start()]);
    this.github.permissions.contents = 'write';
    this.github.webhookUrl = () => this.service && `${this.service.url}/api/github/webhooks`;
    return this;
  }

  async serve(build: Build, env: Env = {}, role = 'all') {
    this.service = await build.serve(
      {
        ...this.github.env,
        ...this.model.env(),
        HOST: '127.0.0.1',
        PORT: '0',
        DATABASE_URL: this.#databaseUrl,
        PROOFMARK_DATA_DIR: this.#dataDir,
        PROOFMARK_PUBLIC_URL: 'https://proofmark.example',
        PROOFMARK_OPERATOR_TOKEN: OPERATOR_TOKEN,
        PROOFMARK_COMMENTS_PER_MINUTE: '10000',
        PROOFMARK_CONCURRENCY: '8',
        PROOFMARK_SHUTDOWN_SECONDS: '0',
        ...env,
      },
      role,
    );
    return this.service;
  }

  async query(text: string, values?: unknown[]) {
    return (await this.db.query(text, values)).rows;
  }

  /** Waits for the events, and then until no job is left. A job that waits for its next attempt gets it at once. */
  async settle(...events: unknown[]) {
    await Promise.all(events);
    const jobs = 'graphile_worker._private_jobs';
    await until(async () => {
      const hurried = await this.query(
        `update ${jobs} set run_at = now() where is_available and run_at > now() returning id`,
      );
      if (hurried.length > 0) await this.query(`notify "jobs:insert", '{"count":1}'`);
      return (
        (await this.query(`select from ${jobs} where attempts < max_attempts or locked_at is not null`)).length === 0
      );
    }, 'the queue to empty').catch((error) => {
      throw new Error(`${error.message}\n${this.service?.output.stderr.slice(-3000)}`);
    });
  }

  async close() {
    await this.service?.stop();
    await Promise.all([this.db.end(), this.github.stop(), this.model.stop()]);
  }
}
