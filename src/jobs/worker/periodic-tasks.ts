import { listRepositories } from '../../adapters/db/accounts.ts';
import { issuesWithGrants } from '../../adapters/db/claims.ts';
import { prune } from '../../adapters/db/prune.ts';
import { enqueue, tidyQueue } from '../../adapters/db/queue.ts';
import { repositoriesTrainedBefore } from '../../adapters/db/triage.ts';
import { pruneCaches } from '../../adapters/git/prune-caches.ts';
import type { Services } from '../context.ts';
import { issueJob, trainJob } from '../specs.ts';
import { sweep } from '../sweep/app.ts';

/** Work on a timer. It should be quick, and queue a job for anything that is not. */
export interface PeriodicTask {
  /** The time of its last run is stored under this name, so it must not change. */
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

async function pruneGitCaches({ db, settings }: Services): Promise<void> {
  await pruneCaches(settings.dataDir, await listRepositories(db), settings.cacheBytes);
}

async function retrainTriage({ db }: Services): Promise<void> {
  const due = await repositoriesTrainedBefore(db, new Date(Date.now() - 24 * HOUR_MS));
  await enqueue(
    db,
    due.map((repository) => trainJob({ repository })),
  );
}

/** The issue's job sends reminders, releases idle claims and catches up on missed events. */
async function revisitClaims({ db }: Services): Promise<void> {
  await enqueue(db, (await issuesWithGrants(db)).map(issueJob));
}

// biome-ignore format: one line for each task
export const PERIODIC_TASKS: readonly PeriodicTask[] = [
  { name: 'tidy-queue', everyMs: () => 30_000, run: ({ db }) => tidyQueue(db) },
  { name: 'sweep', everyMs: ({ settings }) => settings.sweepMs, atStart: true, run: sweep },
  { name: 'prune', everyMs: () => HOUR_MS, run: ({ db, settings }) => prune(db, settings.keepRunsDays) },
  { name: 'prune-caches', everyMs: () => HOUR_MS, onEveryWorker: true, run: pruneGitCaches },
  { name: 'retrain-triage', everyMs: () => 6 * HOUR_MS, run: retrainTriage },
  { name: 'tend-claims', everyMs: () => 6 * HOUR_MS, run: revisitClaims },
];
