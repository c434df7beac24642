import { issuesWithGrants } from '../db/claims.ts';
import { enqueue } from '../db/queue.ts';
import { repositoriesTrainedBefore } from '../db/triage.ts';
import type { Chore } from './chores.ts';
import { issueJob, trainJob } from './specs.ts';

const HOUR_MS = 3_600_000;

export const retrainTriage: Chore = {
  name: 'retrain-triage',
  everyMs: () => 6 * HOUR_MS,
  async run({ db }) {
    const due = await repositoriesTrainedBefore(db, new Date(Date.now() - 24 * HOUR_MS));
    await enqueue(
      db,
      due.map((repository) => trainJob({ repository })),
    );
  },
};

/** The issue's job reminds and releases, and repairs whatever no event announced. */
export const tendClaims: Chore = {
  name: 'tend-claims',
  everyMs: () => 6 * HOUR_MS,
  run: async ({ db }) => enqueue(db, (await issuesWithGrants(db)).map(issueJob)),
};
