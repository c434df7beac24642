import { rulingOn } from '../../adapters/db/decisions.ts';
import { loadFindings, saveFindings } from '../../adapters/db/findings.ts';
import { updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { latestReviewedRun, type ReviewedRun, type Run, saveReport } from '../../adapters/db/runs.ts';
import { anchorFor, shownRanges } from '../../adapters/github/anchors.ts';
import { hasWriteAccess } from '../../adapters/github/permissions.ts';
import { readPullRequest } from '../../adapters/github/pulls.ts';
import type { Change } from '../../core/change.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { toFinding } from '../../core/finding.ts';
import { withVerdict } from '../../core/report.ts';
import { reconcile } from '../../review/lifecycle.ts';
import { memoryOf } from '../../review/model/memory.ts';
import { snippetsOf } from '../../review/snippets.ts';
import { startRun } from '../attempts.ts';
import { reviewCheckout } from '../checkout.ts';
import { replyStore } from '../models.ts';
import { pullRequestJob } from '../specs.ts';
import { isCurrent, type PullContext } from './context.ts';
import { linkedIssue } from './linked-issue.ts';

/** Reviews the run's head and stores the result. Returns nothing if the pull request moved on meanwhile. */
export async function reviewRun(context: PullContext, pending: Run): Promise<ReviewedRun | undefined> {
  const { db, github, subject, pull, ref } = context;
  // The fetch goes on while the check run is created. Its failure is raised below, once the attempt has counted.
  context.checkout().catch(() => {});
  const run = await startRun(context, pending);
  const checkout = await context.checkout();
  const { config } = checkout.trusted;
  let trust: Promise<boolean> | undefined;
  const isAuthorTrusted = (): Promise<boolean> => {
    trust ??= pull.user ? hasWriteAccess(github, pull.user) : Promise.resolve(false);
    return trust;
  };
  const remembered = memoryOf((await latestReviewedRun(db, subject))?.report);
  const isFull = run.request === 'full';
  const passes = {
    title: pull.title,
    description: pull.body ?? '',
    issue: context.model && (await linkedIssue(context)),
    dismissed:
      context.model &&
      new Set(
        (await loadFindings(db, subject)).flatMap(({ status, fingerprint }) =>
          status === 'dismissed' ? fingerprint : [],
        ),
      ),
    memory: remembered && isFull ? { ...remembered, read: [] } : remembered,
    replies: replyStore(context, ref.id, isFull ? run.id : String(pull.number)),
  };
  const { change, report } = await reviewCheckout(context, checkout, { isAuthorTrusted, passes });

  const now = await readPullRequest(github, pull.number);
  if (!isCurrent(run, now) || now.state !== 'open') {
    // The next job ends this run. Its own webhook may have been lost, so it is queued from here.
    if (run.request) await updatePullRequest(db, subject, { requested: run.request });
    await enqueue(db, [pullRequestJob({ repository: ref, number: pull.number })]);
    return undefined;
  }

  const findings = withAnchors(
    await reconcile(await loadFindings(db, subject), { report, config, change, base: run.base }),
    change,
  );
  const snippets = await snippetsOf(
    findings.filter(({ present }) => present),
    change.head,
  );
  context.assertOwned();
  return db.transaction(async (tx) => {
    await saveFindings(tx, subject, findings);
    // Nobody has ruled on a block that only this review raised.
    const ruling = await rulingOn(tx, subject, run);
    const isNewBlock = report.block && ruling?.kind === 'override';
    const ruled = withVerdict({
      ...report,
      findings: findings.map(toFinding),
      ruling: isNewBlock ? undefined : ruling,
    });
    return saveReport(tx, run.id, ruled, { snippets, inputs: checkout.inputs, maxComments: config['max-comments'] });
  });
}

function withAnchors(findings: readonly StoredFinding[], change: Change): StoredFinding[] {
  const ranges = new Map(change.files.map((file) => [file.path, shownRanges(file)]));
  return findings.map((finding) => ({ ...finding, anchor: anchorFor(finding, ranges.get(finding.file) ?? []) }));
}
