import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { runTaskList, type WorkerEvents, type WorkerPool } from 'graphile-worker';
import type pg from 'pg';
import { queueLogger } from '../../adapters/db/database.ts';
import { beat, freePool, freeSilentPools } from '../../adapters/db/heartbeats.ts';
import type { Services } from '../context.ts';
import { createTasks, type TaskHooks } from './tasks.ts';

export interface ShiftOptions {
  pool: pg.Pool;
  concurrency: number;
  onJobEnd: TaskHooks['onJobEnd'];
}

const BEAT_MS = 2000;
/** After this much silence, other workers take a pool's jobs. */
const SILENCE_MS = 10_000;
/** A pool stops writing a little earlier, so that it never writes beside the one that took over. */
const LEASE_MS = 8000;

/**
 * One pool of queue workers, for as long as nothing casts doubt on which jobs it holds. A lost
 * connection can leave a job locked that nobody runs, so the shift then ends and frees all its locks.
 */
export class Shift {
  /** Resolves when the shift takes no more jobs. */
  readonly retired: Promise<void>;
  /** Resolves when its last job has ended and its locks are free. */
  readonly ended: Promise<void>;
  readonly #services: Services;
  readonly #workers: WorkerPool;
  readonly #startedAt = performance.now();
  readonly #retirement = new AbortController();
  readonly #end = new AbortController();
  #leaseUntil = this.#startedAt + LEASE_MS;
  #isLeaseLost = false;

  constructor(services: Services, { pool, concurrency, onJobEnd }: ShiftOptions) {
    this.#services = services;
    this.retired = aborted(this.#retirement.signal);
    const events = new EventEmitter() as WorkerEvents;
    events.on('worker:getJob:error', () => this.retire());
    events.on('pool:gracefulShutdown', () => this.#retirement.abort());

    const tasks = createTasks(services, { onJobEnd, assertOwned: () => this.#assertOwned() });
    // Only with a batch delay does the queue catch its failure to record a job's end. Without, it crashes the process.
    const preset = { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } };
    const logger = queueLogger(services.log);
    this.#workers = runTaskList(
      { concurrency, events, logger, preset, noHandleSignals: true, pollInterval: 500 },
      tasks,
      pool,
    );
    void this.#workers.promise.catch(() => {}).then(() => this.abandon());
    this.ended = this.#keepBeating();
  }

  /** Takes no more jobs, and lets the running ones finish. */
  retire(): void {
    if (this.#retirement.signal.aborted) return;
    this.#retirement.abort();
    void this.#workers.gracefulShutdown()?.catch(() => {});
  }

  /** Hands the running jobs back at once. They cannot write any more. */
  abandon(): void {
    this.#isLeaseLost = true;
    this.#retirement.abort();
    this.#end.abort();
  }

  #holdsLease(): boolean {
    this.#isLeaseLost ||= performance.now() > this.#leaseUntil;
    return !this.#isLeaseLost;
  }

  #assertOwned(): void {
    if (!this.#holdsLease()) throw new Error('this worker lost its hold on the job');
  }

  async #keepBeating(): Promise<void> {
    const { db, log } = this.#services;
    const { signal } = this.#end;
    while (!signal.aborted) {
      const sentAt = performance.now();
      try {
        await beat(db, this.#workers.id);
        if (this.#holdsLease()) this.#leaseUntil = sentAt + LEASE_MS;
        // After an outage everyone looks silent. Only a pool that has itself been heard long enough may judge.
        if (this.#holdsLease() && sentAt - this.#startedAt >= SILENCE_MS) {
          for (const poolId of await freeSilentPools(db, SILENCE_MS))
            log.warn({ poolId }, 'took over the jobs of a silent worker');
        }
      } catch (err) {
        log.warn({ err }, 'missed a heartbeat');
      }
      if (!this.#holdsLease()) this.retire();
      await sleep(BEAT_MS, undefined, { signal }).catch(() => {});
    }
    // If this fails, the silence frees the jobs.
    await freePool(db, this.#workers.id).catch(() => {});
  }
}

function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => signal.addEventListener('abort', () => resolve()));
}
