import { setTimeout as sleep } from 'node:timers/promises';

/** The time by which a worker keeps its lease and its schedule. */
export const systemClock = {
  now: (): number => performance.now(),
  /** Resolves early if `signal` aborts. */
  sleep: (ms: number, signal: AbortSignal): Promise<void> => sleep(ms, undefined, { signal }).catch(() => {}),
};
export type Clock = typeof systemClock;
