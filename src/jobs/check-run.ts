import { type ReviewedRun, type Run, updateRun } from '../adapters/db/runs.ts';
import {
  type CheckRunResult,
  completeCheckRun,
  countAnnotations,
  createCheckRun,
  findCheckRun,
} from '../adapters/github/check-runs.ts';
import { ifAvailable, statusOf } from '../adapters/github/errors.ts';
import { sectionsOf } from '../checks/registry.ts';
import { counts, type Finding } from '../core/finding.ts';
import { digest } from '../core/hash.ts';
import type { Verdict } from '../core/report.ts';
import { annotation, blockButtons, summaryBody } from '../render/pull-request.ts';
import { headline } from '../render/wording.ts';
import type { RepositoryContext } from './context.ts';

const CONCLUSIONS: Record<Verdict, CheckRunResult['conclusion']> = {
  pass: 'success',
  fail: 'failure',
  blocked: 'action_required',
  incomplete: 'action_required',
};

const MAX_ANNOTATIONS = 1000;

/** Unless the run is new, an earlier attempt may have created its check run and crashed before it recorded that. */
export async function ensureCheckRun(
  { db, github, settings }: RepositoryContext,
  run: Run,
  isNew = false,
): Promise<number> {
  if (run.checkRunId) return run.checkRunId;
  const detailsUrl = settings.publicUrl && `${settings.publicUrl}/runs/${run.id}`;
  const identity = { headSha: run.headSha, externalId: run.id, detailsUrl };
  const found = isNew ? undefined : await ifAvailable(findCheckRun(github, identity));
  const checkRunId = found ?? (await createCheckRun(github, identity));
  await updateRun(db, run.id, { checkRunId });
  return checkRunId;
}

/** Brings the check run in line with the report. `uncommented` are the findings that have no inline comment. */
export async function publishCheckRun(
  context: RepositoryContext,
  run: ReviewedRun,
  uncommented: readonly Finding[],
): Promise<void> {
  const { db, github } = context;
  const { report } = run;
  const result = {
    conclusion: CONCLUSIONS[report.verdict],
    title: headline(report),
    summary: summaryBody(report, github.url, sectionsOf(report)),
    actions: blockButtons(report),
  };
  const checkDigest = digest([result]);
  if (checkDigest === run.checkDigest) {
    if (run.state !== 'published') await updateRun(db, run.id, { state: 'published' });
    return;
  }

  const id = await ensureCheckRun(context, run);
  // Annotations can only be added, so they are sent once, and a retry sends only the rest.
  const annotations =
    run.state === 'reviewed' ? uncommented.filter(counts).slice(0, MAX_ANNOTATIONS).map(annotation) : [];
  const alreadySent = annotations.length > 0 ? await countAnnotations(github, id) : 0;
  await completeCheckRun(github, id, result, annotations.slice(alreadySent)).catch((error: unknown) => {
    // The summary holds the same findings, so a refused annotation need not cost the verdict.
    if (statusOf(error) === 422 && annotations.length > 0) return completeCheckRun(github, id, result);
    throw error;
  });
  await updateRun(db, run.id, { state: 'published', checkDigest });
}

/** Ends a run that will get no verdict. Not `neutral` or `skipped`, which branch protection takes for a pass. */
export async function cancelRun({ db, github }: RepositoryContext, run: Run, why: string): Promise<void> {
  const id = run.checkRunId ?? (await ifAvailable(findCheckRun(github, { headSha: run.headSha, externalId: run.id })));
  const result = { conclusion: 'cancelled', title: 'Not reviewed', summary: why } as const;
  if (id) await completeCheckRun(github, id, result);
  await updateRun(db, run.id, { state: 'cancelled' });
}
