import { claimPeriodicTask, finishPeriodicTask } from '../../adapters/db/periodic-tasks.ts';
import type { Services } from '../context.ts';
import { LeasedPool, type PoolOptions } from './leased-pool.ts';
import { PERIODIC_TASKS, type PeriodicTask } from './periodic-tasks.ts';
import { TASK_GROUPS, type TaskGroup } from './tasks.ts';

const RECONNECT_MS = 1000;
/** How often a worker asks whether a shared periodic task is due. */
const DUE_POLL_MS = 15_000;

/** Runs jobs and periodic tasks until it is stopped. It replaces a pool that has lost its lease or its connection. */
export class Worker {
  readonly #services: Services;
  readonly #pools = new Set<LeasedPool>();
  readonly #stopping = new AbortController();
  readonly #pause: (ms: number) => Promise<void>;

  constructor(services: Services, options: PoolOptions) {
    this.#services = services;
    this.#pause = (ms) => options.clock.sleep(ms, this.#stopping.signal);
    for (const group of TASK_GROUPS) void this.#runPools(group, options);
    for (const task of PERIODIC_TASKS) void this.#repeat(task);
  }

  /** Lets running jobs finish for up to `graceMs`, then hands the rest back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.#stopping.abort();
    const pools = [...this.#pools];
    for (const pool of pools) pool.drain();
    const deadline = setTimeout(() => {
      for (const pool of pools) pool.abandon();
    }, graceMs);
    await Promise.all(pools.map((pool) => pool.ended));
    clearTimeout(deadline);
  }

  async #runPools(group: TaskGroup, options: PoolOptions): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const isReachable = await options.pool.query('select').then(Boolean, () => false);
      if (isReachable && !signal.aborted) {
        const pool = new LeasedPool(group, this.#services, options);
        this.#pools.add(pool);
        void pool.ended.then(() => this.#pools.delete(pool));
        await pool.draining;
      }
      await this.#pause(RECONNECT_MS);
    }
  }

  async #repeat({ name, everyMs, onEveryWorker, atStart, run }: PeriodicTask): Promise<void> {
    const services = { ...this.#services, log: this.#services.log.child({ task: name }) };
    const { db, log } = services;
    const intervalMs = everyMs(services);
    const runIfDue = async (dueAfterMs: number): Promise<void> => {
      const claim = await claimPeriodicTask(db, name, dueAfterMs);
      if (!claim) return;
      await run(services, claim.doneAt ?? undefined);
      await finishPeriodicTask(db, name, claim.ranAt);
    };
    for (let isFirst = true; intervalMs > 0 && !this.#stopping.signal.aborted; isFirst = false) {
      const running = onEveryWorker ? run(services) : runIfDue(isFirst && atStart ? 0 : intervalMs);
      await running.catch((err: unknown) => log.warn({ err }, 'a periodic task failed'));
      await this.#pause(onEveryWorker ? intervalMs : Math.min(intervalMs, DUE_POLL_MS));
    }
  }
}
