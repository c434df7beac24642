import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { type ReviewedRun, saveReport } from '../../adapters/db/runs.ts';
import type { FixLoop } from '../../adapters/db/schema/reviews.ts';
import { commitSource } from '../../adapters/git/commit-source.ts';
import { fixBytes } from '../../adapters/git/fix-bytes.ts';
import { ensureComment } from '../../adapters/github/comments.ts';
import { commitOnBranch, isWorkflowFile } from '../../adapters/github/commits.ts';
import { ifAvailable, unlessRefused } from '../../adapters/github/errors.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { groupBy } from '../../core/collections.ts';
import type { FixProgress } from '../../core/report.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { commitSubject, NO_PROGRESS, runFixLoop } from '../../review/fix/loop.ts';
import { memoryAfterFixes } from '../../review/fix/memory.ts';
import { type Proposal, proposeFixes } from '../../review/fix/propose.ts';
import { pullRequestJob } from '../specs.ts';
import type { PullContext } from './context.ts';
import { offerFixes } from './offers.ts';
import { publish } from './publish.ts';

type Request = NonNullable<FixLoop['request']>;

const NEEDS_CONTENTS = 'GitHub refused the commit. The App may lack the permission to write contents.';
const NEEDS_WORKFLOWS =
  'Fixes under `.github/workflows` were not committed: GitHub takes those only from an App with the `workflows` permission.';

/** Takes a fix loop that a person asked for one commit further. The review of that commit brings the next step. */
export async function continueFixLoop(context: PullContext, run: ReviewedRun): Promise<void> {
  const { db, subject, pull, settings } = context;
  const { fixLoop } = await pullRequestState(db, subject);
  if (!fixLoop?.request) return;
  const { request } = fixLoop;
  let { progress } = fixLoop;
  const stop = async (message: string, reached = progress): Promise<void> => {
    const text =
      request.skipsWorkflows && !message.startsWith(NEEDS_WORKFLOWS) ? `${message}\n\n${NEEDS_WORKFLOWS}` : message;
    await unlessRefused(ensureComment(context.github, subject, `fix:${request.commandId}`, text));
    await updatePullRequest(db, subject, { fixLoop: { progress: reached } });
  };

  // The API can still show the head from before our commit.
  if (request.previousHead === run.headSha) return;
  if (pull.state !== 'open') return stop('The fix loop stopped, as the pull request was closed.');
  if (request.head !== run.headSha) {
    if (!request.attempt || !(await isOwnCommit(context, request, request.attempt.iteration))) {
      return stop('The fix loop stopped, as somebody pushed. `/review fix` goes on from there.');
    }
    progress = request.attempt;
  }

  const head = new Snapshot(commitSource(context.cache, run.headSha));
  const model = context.model && withMeter(context.model, new TokenBudget(settings.tokenLimits.perReview));
  const result = await runFixLoop(run.report, progress, async (report, attempt, previous) => {
    const { config } = (await context.checkout()).trusted;
    const proposals = await proposeFixes(report.findings, { head, config, model, sandbox: context.sandbox });
    if (proposals.length === 0) return report;
    const loop = { progress: previous, request: { ...request, head: run.headSha, attempt } };
    const whyNot = await commit(context, run, head, proposals, loop);
    if (whyNot) await stop(`${whyNot}\n\n${await offerFixes(context, run, proposals)}`, previous);
    return undefined;
  });

  if (result.end === 'clean') await stop('The fix loop is done: nothing is left to fix.', NO_PROGRESS);
  if (result.end === 'refused')
    await stop('The fix loop stopped, as it fixes only from a finished review that is not blocked.');
  if (result.end === 'blocked') {
    await publish(context, await saveReport(db, run.id, result.report));
    await stop(
      `${result.report.block?.reason} Decide with \`/review override REASON\` or \`/review abort\`.`,
      result.progress,
    );
  }
}

/** Commits the proposals that need no approval. Returns why, if it did not. */
async function commit(
  { app, db, github, pull, ref, subject }: PullContext,
  run: ReviewedRun,
  head: Snapshot,
  proposals: readonly Proposal[],
  loop: FixLoop & { request: Request & { attempt: FixProgress } },
): Promise<string | undefined> {
  if (pull.head.repo?.id !== ref.id) return 'Proofmark cannot commit to a fork.';
  const files = new Map<string, Uint8Array>();
  const applied: Proposal[] = [];
  for (const [path, inFile] of groupBy(
    proposals.filter(({ needsApproval }) => !needsApproval),
    ({ finding }) => finding.file,
  )) {
    const file = (await head.files([path])).get(path);
    // GitHub's way to commit has no file mode, so an executable might not stay one.
    if (!file || file.executable) continue;
    const fixed = fixBytes(file.bytes, inFile);
    if (fixed.applied.length > 0) files.set(path, fixed.bytes);
    applied.push(...fixed.applied);
  }
  if (files.size === 0) {
    return proposals.some(({ needsApproval }) => needsApproval)
      ? "A model's fix for a critical or high finding is never committed unseen."
      : 'These fixes cannot be committed from here without harm to the file.';
  }

  // Recorded first, so that our commit is known and counted even if its answer is lost.
  await updatePullRequest(db, subject, { fixLoop: loop });
  const { attempt: progress, commandId } = loop.request;
  const send = (changed: typeof files): ReturnType<typeof commitOnBranch> =>
    commitOnBranch(github, {
      branch: pull.head.ref,
      expectedHead: run.headSha,
      subject: commitSubject(progress.iteration),
      files: changed,
    });

  // A refusal does not say which permission is missing, so the other files are tried without the workflows.
  const others = new Map([...files].filter(([path]) => !isWorkflowFile(path)));
  let { skipsWorkflows } = loop.request;
  let result = skipsWorkflows ? undefined : await send(files);
  if (!result || (result === 'refused' && others.size < files.size)) {
    if (others.size === 0) {
      const description = await ifAvailable(app.describe());
      return description?.permissions.contents === 'read' ? `${NEEDS_WORKFLOWS} ${NEEDS_CONTENTS}` : NEEDS_WORKFLOWS;
    }
    skipsWorkflows = true;
    result = await send(others);
  }
  if (result === 'refused') return NEEDS_CONTENTS;

  // The push that moved the branch brings the job that ends the loop.
  if (result === 'moved') return undefined;

  const committed = applied.filter(({ finding }) => !skipsWorkflows || others.has(finding.file));
  await db.transaction(async (tx) => {
    await saveReport(tx, run.id, { ...run.report, memory: memoryAfterFixes(run.report, committed) });
    await updatePullRequest(tx, subject, {
      fixLoop: { progress, request: { commandId, head: result.sha, previousHead: run.headSha, skipsWorkflows } },
    });
    await enqueue(tx, [
      pullRequestJob({ repository: ref, number: pull.number, expected: { headSha: result.sha, looks: 0 } }),
    ]);
  });
  return undefined;
}

async function isOwnCommit(
  { cache, pull, checkout }: PullContext,
  request: Request,
  iteration: number,
): Promise<boolean> {
  await checkout();
  const [parents, subject] = await cache.git.lines(['log', '-1', '--format=%P%n%s', pull.head.sha]);
  return parents === request.head && subject === commitSubject(iteration);
}
