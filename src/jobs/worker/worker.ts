import { setTimeout as sleep } from 'node:timers/promises';
import { tidyQueue } from '../../db/queue.ts';
import type { Services } from '../context.ts';
import { Shift, type ShiftOptions } from './shift.ts';

const RECONNECT_MS = 1000;
const TIDY_MS = 30_000;

/** Runs jobs until it is stopped, one shift after another. */
export class Worker {
  readonly #services: Services;
  readonly #shifts = new Set<Shift>();
  readonly #stopping = new AbortController();

  constructor(services: Services, options: ShiftOptions) {
    this.#services = services;
    void this.#runShifts(options);
    void this.#every(TIDY_MS, () => tidyQueue(services.db));
  }

  /** Lets running jobs finish for up to `graceMs`, then hands the rest back to the queue. */
  async stop(graceMs: number): Promise<void> {
    this.#stopping.abort();
    const shifts = [...this.#shifts];
    for (const shift of shifts) shift.retire();
    const deadline = setTimeout(() => {
      for (const shift of shifts) shift.abandon();
    }, graceMs);
    await Promise.all(shifts.map((shift) => shift.ended));
    clearTimeout(deadline);
  }

  async #runShifts(options: ShiftOptions): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const isReachable = await options.pool.query('select').then(Boolean, () => false);
      if (isReachable && !signal.aborted) {
        const shift = new Shift(this.#services, options);
        this.#shifts.add(shift);
        void shift.ended.then(() => this.#shifts.delete(shift));
        await shift.retired;
      }
      await this.#pause(RECONNECT_MS);
    }
  }

  async #every(intervalMs: number, chore: () => Promise<void>): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      await chore().catch((err: unknown) => this.#services.log.warn({ err }, 'a chore failed'));
      await this.#pause(intervalMs);
    }
  }

  #pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#stopping.signal }).catch(() => {});
  }
}
