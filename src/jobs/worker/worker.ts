import { setTimeout as sleep } from 'node:timers/promises';
import { claimChore, finishChore } from '../../adapters/db/chores.ts';
import { CHORES, type Chore } from '../chores.ts';
import type { Services } from '../context.ts';
import { Shift, type ShiftOptions } from './shift.ts';

const RECONNECT_MS = 1000;
/** How often a worker asks whether a shared chore is due. */
const CHORE_POLL_MS = 15_000;

/** Runs jobs until it is stopped, one shift after another. */
export class Worker {
  readonly #services: Services;
  readonly #shifts = new Set<Shift>();
  readonly #stopping = new AbortController();

  constructor(services: Services, options: ShiftOptions) {
    this.#services = services;
    void this.#runShifts(options);
    for (const chore of CHORES) void this.#repeat(chore);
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

  async #repeat({ name, everyMs, onEveryWorker, atStart, run }: Chore): Promise<void> {
    const services = { ...this.#services, log: this.#services.log.child({ chore: name }) };
    const { db, log } = services;
    const intervalMs = everyMs(services);
    const runIfDue = async (dueAfterMs: number): Promise<void> => {
      const claim = await claimChore(db, name, dueAfterMs);
      if (!claim) return;
      await run(services, claim.doneAt ?? undefined);
      await finishChore(db, name, claim.ranAt);
    };
    for (let isFirst = true; intervalMs > 0 && !this.#stopping.signal.aborted; isFirst = false) {
      const turn = onEveryWorker ? run(services) : runIfDue(isFirst && atStart ? 0 : intervalMs);
      await turn.catch((err: unknown) => log.warn({ err }, 'a chore failed'));
      await this.#pause(onEveryWorker ? intervalMs : Math.min(intervalMs, CHORE_POLL_MS));
    }
  }

  #pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#stopping.signal }).catch(() => {});
  }
}
