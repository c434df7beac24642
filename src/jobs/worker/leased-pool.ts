import { EventEmitter, once } from 'node:events';
import { runTaskList, type WorkerEvents, type WorkerPool } from 'graphile-worker';
import type pg from 'pg';
import { queueLogger } from '../../adapters/db/database.ts';
import { sendHeartbeat, unlockPool, unlockSilentPools } from '../../adapters/db/heartbeats.ts';
import type { Services } from '../context.ts';
import type { Clock } from './clock.ts';
import { createTasks, slotsFor, type TaskGroup, type TaskHooks } from './tasks.ts';

export interface PoolOptions {
  pool: pg.Pool;
  concurrency: number;
  clock: Clock;
  onJobEnd: TaskHooks['onJobEnd'];
}

const HEARTBEAT_MS = 2000;
/** After this much silence, other workers take a pool's jobs. */
const SILENCE_MS = 10_000;
/** A pool stops writing a little earlier, so that it has stopped by the time another takes over. */
const LEASE_MS = 8000;

/**
 * A pool of queue workers that holds its jobs under a lease, which heartbeats renew. A lost connection
 * can leave a job locked that nobody runs, so the pool then stops and releases all its locks.
 * graphile-worker does not recover from that by itself: https://github.com/graphile/worker/issues/592
 */
export class LeasedPool {
  /** Resolves when the pool takes no more jobs. */
  readonly draining: Promise<unknown>;
  /** Resolves when its last job has ended and its locks are free. */
  readonly ended: Promise<void>;
  readonly #services: Services;
  readonly #workers: WorkerPool;
  readonly #clock: Clock;
  readonly #drain = new AbortController();
  readonly #end = new AbortController();
  #leaseUntil: number;
  #isLeaseLost = false;

  constructor(group: TaskGroup, services: Services, { pool, concurrency, clock, onJobEnd }: PoolOptions) {
    this.#services = services;
    this.#clock = clock;
    this.#leaseUntil = clock.now() + LEASE_MS;
    this.draining = once(this.#drain.signal, 'abort');
    const events = new EventEmitter() as WorkerEvents;
    events.on('worker:getJob:error', () => this.drain());
    events.on('pool:gracefulShutdown', () => this.#drain.abort());

    const tasks = createTasks(group, services, { onJobEnd, assertOwned: () => this.#assertOwned() });
    // Without a batch delay, a failure to record a job's end is an unhandled rejection in graphile-worker.
    const preset = { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } };
    const logger = queueLogger(services.log);
    this.#workers = runTaskList(
      { concurrency: slotsFor(group, concurrency), events, logger, preset, noHandleSignals: true, pollInterval: 500 },
      tasks,
      pool,
    );
    void this.#workers.promise.catch(() => {}).then(() => this.abandon());
    this.ended = this.#renewLease();
  }

  /** Takes no more jobs, and lets the running ones finish. */
  drain(): void {
    if (this.#drain.signal.aborted) return;
    this.#drain.abort();
    void this.#workers.gracefulShutdown()?.catch(() => {});
  }

  /** Hands the running jobs back at once. They cannot write any more. */
  abandon(): void {
    this.#isLeaseLost = true;
    this.#drain.abort();
    this.#end.abort();
  }

  #holdsLease(): boolean {
    this.#isLeaseLost ||= this.#clock.now() > this.#leaseUntil;
    return !this.#isLeaseLost;
  }

  #assertOwned(): void {
    if (!this.#holdsLease()) throw new Error('this worker lost its hold on the job');
  }

  async #renewLease(): Promise<void> {
    const { db, log } = this.#services;
    const { signal } = this.#end;
    const startedAt = this.#clock.now();
    while (!signal.aborted) {
      const sentAt = this.#clock.now();
      try {
        await sendHeartbeat(db, this.#workers.id);
        if (this.#holdsLease()) this.#leaseUntil = sentAt + LEASE_MS;
        // After a database outage every pool looks silent, so a new pool gives the others time to report first.
        if (this.#holdsLease() && sentAt - startedAt >= SILENCE_MS) {
          for (const poolId of await unlockSilentPools(db, SILENCE_MS))
            log.warn({ poolId }, 'took over the jobs of a silent worker');
        }
      } catch (err) {
        log.warn({ err }, 'missed a heartbeat');
      }
      if (!this.#holdsLease()) this.drain();
      await this.#clock.sleep(HEARTBEAT_MS, signal);
    }
    // If this fails, another pool unlocks the jobs once it misses the heartbeats.
    await unlockPool(db, this.#workers.id).catch(() => {});
  }
}
