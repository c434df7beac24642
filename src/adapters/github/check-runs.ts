import * as z from 'zod';
import { chunks } from '../../core/collections.ts';
import type { Repository } from './app.ts';
import { ifAvailable } from './errors.ts';
import { createdSchema } from './shapes.ts';

export const CHECK_NAME = 'Proofmark';
const ANNOTATIONS_PER_REQUEST = 50;
const CHECK_RUN = '/repos/{owner}/{repo}/check-runs/{check_run_id}';

export interface CheckRunResult {
  conclusion: 'success' | 'failure' | 'action_required' | 'cancelled';
  title: string;
  summary: string;
  actions?: { label: string; description: string; identifier: string }[];
}

interface Identity {
  headSha: string;
  /** Ours, so that we know the check run again after a create whose answer was lost. */
  externalId: string;
  detailsUrl?: string;
}

const listSchema = z.object({ check_runs: z.array(z.object({ id: z.number(), external_id: z.string().nullish() })) });
const countSchema = z.object({ output: z.object({ annotations_count: z.number().default(0) }).nullish() });

export async function createCheckRun(
  { api }: Repository,
  { headSha, externalId, detailsUrl }: Identity,
): Promise<number> {
  const params = {
    name: CHECK_NAME,
    head_sha: headSha,
    external_id: externalId,
    details_url: detailsUrl,
    status: 'in_progress',
  };
  return (await api.write('POST /repos/{owner}/{repo}/check-runs', params, createdSchema)).id;
}

export async function findCheckRun(
  { api }: Repository,
  { headSha, externalId }: Identity,
): Promise<number | undefined> {
  const params = { ref: headSha, check_name: CHECK_NAME, filter: 'all' };
  for await (const page of api.pages('/repos/{owner}/{repo}/commits/{ref}/check-runs', params, listSchema)) {
    const ours = page.check_runs.find((checkRun) => checkRun.external_id === externalId);
    if (ours) return ours.id;
  }
  return undefined;
}

export async function countAnnotations({ api }: Repository, id: number): Promise<number> {
  return (await ifAvailable(api.get(CHECK_RUN, { check_run_id: id }, countSchema)))?.output?.annotations_count ?? 0;
}

/** Every update appends its annotations, so pass only those that GitHub does not have yet. */
export async function completeCheckRun(
  { api }: Repository,
  id: number,
  { conclusion, title, summary, actions = [], detailsUrl }: CheckRunResult & Pick<Identity, 'detailsUrl'>,
  annotations: readonly object[] = [],
): Promise<void> {
  const update = (params: object, batch: object[] | undefined): Promise<unknown> =>
    api.write(
      `PATCH ${CHECK_RUN}`,
      { check_run_id: id, ...params, output: { title, summary, annotations: batch } },
      z.unknown(),
    );
  const batches = [...chunks(annotations, ANNOTATIONS_PER_REQUEST)];
  const last = batches.pop();
  for (const batch of batches) await update({}, batch);
  await update({ status: 'completed', conclusion, actions, details_url: detailsUrl }, last);
}
