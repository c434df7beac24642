import { loadFindings } from '../adapters/db/findings.ts';
import {
  createRun,
  isReviewed,
  latestReviewedRun,
  type ReviewedRun,
  type Run,
  runsOfHead,
  saveReport,
} from '../adapters/db/runs.ts';
import { toFinding } from '../core/finding.ts';
import { withVerdict } from '../core/report.ts';
import { reconcile } from '../review/lifecycle.ts';
import { snippetsOf } from '../review/snippets.ts';
import { orGiveUp, startRun, unfinishedReport } from './attempts.ts';
import { publishCheckRun } from './check-run.ts';
import { fetchCheckout, reviewCheckout } from './checkout.ts';
import type { JobContext, RepositoryContext } from './context.ts';
import { withRepository } from './repository.ts';
import type { MergeGroupPayload } from './specs.ts';

/** A merge queue waits for our check on its own commit. It gets a check run and no comments. */
export function runMergeGroupJob(job: JobContext, group: MergeGroupPayload): Promise<void> {
  return withRepository(job, group.repository, async (context) => {
    const { db, ref } = context;
    const latest = (await runsOfHead(db, ref.id, group.headSha)).find(({ groupRef }) => groupRef);
    const isRerun = latest?.state === 'published' && group.rerunAfter && latest.createdAt < new Date(group.rerunAfter);
    let run =
      latest && !isRerun
        ? latest
        : await createRun(db, {
            repositoryId: ref.id,
            headSha: group.headSha,
            base: group.baseSha,
            groupRef: group.headRef,
          });

    const publish = (reviewed: ReviewedRun): Promise<void> =>
      publishCheckRun(context, reviewed, { uncommented: reviewed.report.findings });
    await orGiveUp(
      job,
      async () => {
        if (!isReviewed(run)) run = await reviewGroup(context, await startRun(context, run), group);
        if (isReviewed(run)) await publish(run);
      },
      async (cause) => publish(isReviewed(run) ? run : await saveReport(db, run.id, unfinishedReport(run, cause))),
    );
  });
}

/** What people decided on the queued pull request holds here too, or the queue would throw it out. */
async function reviewGroup(
  context: RepositoryContext,
  run: Run,
  { baseSha, headRef, headSha }: MergeGroupPayload,
): Promise<ReviewedRun> {
  const { db, ref } = context;
  const checkout = await fetchCheckout(context, { base: baseSha, headRef, headSha });
  // Only somebody with write access can queue a pull request, and the model passes have read it there.
  const { change, report } = await reviewCheckout(context, checkout, { isAuthorTrusted: async () => true });

  const subject = { repositoryId: ref.id, number: Number(/\/pr-(\d{1,9})-[0-9a-f]+$/.exec(headRef)?.[1] ?? 0) };
  const [known, last] = await Promise.all([loadFindings(db, subject), latestReviewedRun(db, subject)]);
  const dismissed = known.filter(({ status }) => status === 'dismissed');
  const findings = (await reconcile(dismissed, { report, change, config: checkout.trusted.config }))
    .filter(({ present }) => present)
    .map(toFinding);
  const snippets = await snippetsOf(findings, change.head);
  return saveReport(db, run.id, withVerdict({ ...report, findings, ruling: last?.report.ruling }), { snippets });
}
