import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Db } from '../adapters/db/database.ts';
import { queueHealth } from '../adapters/db/queue.ts';

/** Prometheus metrics. They name no repository, as `/metrics` needs no token. */
export class Metrics {
  readonly #db: Db;
  readonly #registry = new Registry();
  readonly #webhooks = new Histogram({
    name: 'proofmark_webhook_seconds',
    help: 'Time to answer a webhook, by HTTP status',
    labelNames: ['status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [this.#registry],
  });
  readonly #jobs = new Counter({
    name: 'proofmark_jobs_total',
    help: 'Job attempts, by task and outcome',
    labelNames: ['task', 'outcome'],
    registers: [this.#registry],
  });
  readonly #jobSeconds = new Histogram({
    name: 'proofmark_job_seconds',
    help: 'Duration of a job attempt',
    labelNames: ['task'],
    buckets: [0.1, 0.5, 2, 10, 60, 300],
    registers: [this.#registry],
  });
  readonly #queue = this.#gauge('proofmark_queue_jobs', 'Jobs in the queue, by state', ['state']);
  readonly #oldestWait = this.#gauge('proofmark_queue_oldest_wait_seconds', 'How long the oldest due job has waited');
  readonly #databaseUp = this.#gauge('proofmark_database_up', 'Whether the database answered this scrape');

  constructor(db: Db) {
    this.#db = db;
    collectDefaultMetrics({ register: this.#registry });
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  webhookAnswered(status: number, seconds: number): void {
    this.#webhooks.observe({ status }, seconds);
  }

  jobEnded(task: string, outcome: string, seconds: number): void {
    this.#jobs.inc({ task, outcome });
    this.#jobSeconds.observe({ task }, seconds);
  }

  async render(): Promise<string> {
    const health = await queueHealth(this.#db).catch(() => undefined);
    this.#databaseUp.set(health ? 1 : 0);
    if (health) {
      const { oldestWaitSeconds, ...states } = health;
      this.#oldestWait.set(oldestWaitSeconds);
      for (const [state, count] of Object.entries(states)) this.#queue.set({ state }, count);
    }
    return this.#registry.metrics();
  }

  #gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name, help, labelNames, registers: [this.#registry] });
  }
}
