import * as z from 'zod';
import { enqueue } from '../../adapters/db/queue.ts';
import { markListed, storedDeliveries, waitingRounds } from '../../adapters/db/sweeps.ts';
import { failedDeliveries, redeliver } from '../../adapters/github/deliveries.ts';
import { ifAvailable, unlessRefused } from '../../adapters/github/errors.ts';
import type { Services } from '../context.ts';
import { forgetJob, sweepJob } from '../specs.ts';
import { roundStartsAt } from './pace.ts';

const installationSchema = z.object({ id: z.int(), suspended_at: z.string().nullish() });

/** A delivery is listed only once it has timed out, and clocks differ. */
const OVERLAP_MS = 60_000;
const MAX_REDELIVERIES = 100;

/** Repairs whatever no webhook reported. `previous` is when the last sweep began. With none, the past is left alone. */
export async function sweep(services: Services, previous = new Date()): Promise<void> {
  const { app, db, settings } = services;
  const installations = await app.api.list('/app/installations', {}, installationSchema);
  const active = installations.filter(({ suspended_at }) => !suspended_at);
  const rounds = active.map(({ id }, index) => ({
    ...sweepJob({ installationId: id, newSince: previous.toISOString() }),
    runAt: roundStartsAt(index, active.length, settings.sweepMs),
  }));
  // A round that waits keeps its time, which may be the end of a rate limit.
  const waiting = await waitingRounds(db);
  await enqueue(
    db,
    rounds.filter(({ installationId }) => !waiting.has(installationId)),
  );
  const gone = await markListed(
    db,
    installations.map(({ id }) => id),
  );
  await enqueue(
    db,
    gone.map((installationId) => forgetJob({ installationId })),
  );
  await redeliverFailures(services, new Date(previous.getTime() - OVERLAP_MS));
}

/** The sweep would find most of these by itself, but not a re-run, a button or a merge group. */
async function redeliverFailures({ app, db, log }: Services, since: Date): Promise<void> {
  // An App with no webhook has no deliveries to list.
  const failed = (await ifAvailable(failedDeliveries(app, since))) ?? [];
  const stored = await storedDeliveries(
    db,
    failed.map(({ guid }) => guid),
  );
  const lost = failed.filter(({ guid }) => !stored.has(guid)).slice(-MAX_REDELIVERIES);
  for (const { id } of lost) await unlessRefused(redeliver(app, id));
  if (lost.length > 0) log.info({ count: lost.length }, 'asked for failed deliveries again');
}
