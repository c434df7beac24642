// When the sweep works. It waits in the queue, as a job that is not due yet, and so holds no worker.
import type { RateLimit } from '../../adapters/github/rate-limit.ts';

/** How many installations begin a round together, and how many repositories one job sweeps. */
export const BATCH_SIZE = 10;

/** The part of an installation's hourly limit that the sweep leaves to reviews and commands. */
const RESERVED_SHARE = 0.3;

/**
 * A repository's three requests are free only while their ETags hold. An ETag dies with the token that got it, and
 * each worker has its own token for an hour: https://github.com/eclipse-csi/otterdog/issues/201
 */
const BATCH_COST = 3 * BATCH_SIZE;

export function leavesReserve({ limit, remaining }: RateLimit): boolean {
  return remaining - BATCH_COST >= limit * RESERVED_SHARE;
}

/** When the installation at `index` of `count` begins its round. The first batch begins at once. */
export function roundStartsAt(index: number, count: number, intervalMs: number, now = Date.now()): Date {
  return new Date(now + (intervalMs * Math.floor(index / BATCH_SIZE)) / Math.ceil(count / BATCH_SIZE));
}

/** Shares the time that is left evenly, so that a round that has fallen behind catches up. */
export function nextBatchAt(repositoriesLeft: number, endsAt: Date, now = Date.now()): Date {
  return new Date(now + Math.max(0, endsAt.getTime() - now) / (Math.ceil(repositoriesLeft / BATCH_SIZE) + 1));
}
