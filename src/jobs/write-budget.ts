import { setTimeout as sleep } from 'node:timers/promises';
import { bookWrite, type WriteLimit, writesFreeAt } from '../adapters/db/accounts.ts';
import { RetryLater } from '../core/errors.ts';
import type { JobContext } from './context.ts';

/** A `reply` goes to somebody who is known to have write access. Anyone at all can cause a `public-reply`. */
export type WriteKind = 'review' | 'reply' | 'public-reply';

/** The most of each limit that these kinds may use together. The rest is kept for the others. */
const SHARES: readonly { kinds: readonly WriteKind[]; share: number }[] = [
  { kinds: ['reply', 'public-reply'], share: 0.5 },
  { kinds: ['public-reply'], share: 0.4 },
];

const LONGEST_WAIT_MS = 2000;

function limitsOn(kind: WriteKind, limits: readonly WriteLimit[]): WriteLimit[] {
  const shares = SHARES.filter(({ kinds }) => kinds.includes(kind));
  return limits.flatMap(({ count, seconds }) => [
    { count, seconds },
    ...shares.map(({ kinds, share }) => ({ count: Math.max(1, Math.floor(count * share)), seconds, kinds })),
  ]);
}

/** Books one write, as soon as there is room. */
export function spendWriteBudget({ db, settings }: JobContext, installationId: number, kind: WriteKind): Promise<void> {
  return waitForRoom(() => bookWrite(db, installationId, kind, limitsOn(kind, settings.contentLimits)));
}

/** Books nothing. It spares a job the reads that come before a write for which there is no room. */
export function awaitWriteBudget({ db, settings }: JobContext, installationId: number, kind: WriteKind): Promise<void> {
  return waitForRoom(() => writesFreeAt(db, installationId, limitsOn(kind, settings.contentLimits)));
}

/** A long wait would hold a worker that other installations could use, so the job is put off instead. */
async function waitForRoom(ask: () => Promise<Date | undefined>): Promise<void> {
  for (let freeAt = await ask(); freeAt; freeAt = await ask()) {
    const waitMs = freeAt.getTime() - Date.now();
    if (waitMs > LONGEST_WAIT_MS) throw new RetryLater('the write budget is spent', freeAt);
    await sleep(Math.max(waitMs, 20));
  }
}
