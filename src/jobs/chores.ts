import { tidyQueue } from '../db/queue.ts';
import type { Services } from './context.ts';

/** Work on a timer. A chore should be quick, and queue a job for anything that is not. */
export interface Chore {
  /** Stable: the time of its last run is stored under it. */
  name: string;
  /** Zero switches it off. */
  everyMs(services: Services): number;
  /** By default one worker runs it for all. Set this for what each worker must do on its own disk. */
  onEveryWorker?: boolean;
  run(services: Services): Promise<void>;
}

// biome-ignore format: one line for each chore
export const CHORES: readonly Chore[] = [
  { name: 'tidy-queue', everyMs: () => 30_000, run: ({ db }) => tidyQueue(db) },
];
