import { listRepositories } from '../db/accounts.ts';
import { prune } from '../db/prune.ts';
import { tidyQueue } from '../db/queue.ts';
import { pruneCaches } from '../git/prune-caches.ts';
import type { Services } from './context.ts';
import { retrainTriage, tendClaims } from './issue-chores.ts';
import { sweep } from './sweep/app.ts';

/** Work on a timer. A chore should be quick, and queue a job for anything that is not. */
export interface Chore {
  /** Stable: the time of its last run is stored under it. */
  name: string;
  /** Zero switches it off. */
  everyMs(services: Services): number;
  /** By default one worker runs it for all. Set this for what each worker must do on its own disk. */
  onEveryWorker?: boolean;
  /** Also runs whenever a worker starts, due or not. */
  atStart?: boolean;
  /** `previous` is when its last successful run began. */
  run(services: Services, previous?: Date): Promise<void>;
}

const HOUR_MS = 60 * 60_000;

async function tidyCaches({ db, settings }: Services): Promise<void> {
  await pruneCaches(settings.dataDir, await listRepositories(db), settings.cacheBytes);
}

// biome-ignore format: one line for each chore
export const CHORES: readonly Chore[] = [
  { name: 'tidy-queue', everyMs: () => 30_000, run: ({ db }) => tidyQueue(db) },
  { name: 'sweep', everyMs: ({ settings }) => settings.sweepMs, atStart: true, run: sweep },
  { name: 'prune', everyMs: () => HOUR_MS, run: ({ db, settings }) => prune(db, settings.keepRunsDays) },
  { name: 'prune-caches', everyMs: () => HOUR_MS, onEveryWorker: true, run: tidyCaches },
  retrainTriage,
  tendClaims,
];
