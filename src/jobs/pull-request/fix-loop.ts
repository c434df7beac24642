import { pullRequestState, updatePullRequest } from '../../adapters/db/pull-requests.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { type ReviewedRun, saveReport } from '../../adapters/db/runs.ts';
import type { FixLoop } from '../../adapters/db/schema/reviews.ts';
import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { ensureComment } from '../../adapters/github/comments.ts';
import { commitOnBranch, isWorkflowFile } from '../../adapters/github/commits.ts';
import { ifAvailable, unlessRefused } from '../../adapters/github/errors.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { type FixProgress, tokensUsed } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { paragraphs, plural } from '../../core/words.ts';
import { commitSubject, NO_PROGRESS, runFixLoop } from '../../review/fix/loop.ts';
import { memoryAfterFixes } from '../../review/fix/memory.ts';
import { applyProposals, filesOf, type Proposal } from '../../review/fix/proposal.ts';
import { proposeFixes } from '../../review/fix/propose.ts';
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
  let { request, progress } = fixLoop;
  const stop = async (message: string, reached = progress): Promise<void> => {
    const text = paragraphs(
      message,
      request.skipsWorkflows && !message.startsWith(NEEDS_WORKFLOWS) && NEEDS_WORKFLOWS,
      !!request.tokens && `The fix loop used ${plural(request.tokens, 'token')}, for its edits and reviews.`,
    );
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

  const reviewTokens = request.countedRunId === run.id ? 0 : tokensUsed(run.report);
  const tokens = (request.tokens ?? 0) + reviewTokens;
  request = { ...request, tokens, countedRunId: run.id };
  const budget = new TokenBudget(settings.tokenLimits.perReview);
  const model = context.model && withMeter(context.model, budget);
  const result = await runFixLoop(run.report, progress, async (report, attempt, previous) => {
    const {
      baseSha,
      trusted: { config },
    } = await context.checkout();
    const change = await readCommitChange(context.cache, { baseSha, headSha: run.headSha }, config.ignore);
    const { head } = change;
    const proposals = await proposeFixes(report.findings, {
      head,
      config,
      model,
      sandbox: context.sandbox,
      repository: { change },
    });
    // Stored at once, so that what a failed job has spent is still reported.
    request = { ...request, tokens: tokens + budget.used };
    await updatePullRequest(db, subject, { fixLoop: { ...fixLoop, request } });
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
  const unattended = proposals.filter(({ needsApproval }) => !needsApproval);
  const originals = new Map<string, Uint8Array>();
  for (const { file: path, isNew } of unattended.flatMap(({ fixes }) => fixes)) {
    const file = (await head.files([path])).get(path);
    if (isNew) originals.set(path, new Uint8Array());
    // GitHub's way to commit has no file mode, so an executable might not stay one.
    else if (file && !file.executable) originals.set(path, file.bytes);
  }
  const { applied, files } = applyProposals(unattended, originals);
  if (files.size === 0) {
    return proposals.some(({ needsApproval }) => needsApproval)
      ? "A model's fix for a critical or high finding is never committed unseen."
      : 'These fixes cannot be committed from here without harm to the file.';
  }

  // Recorded first, so that our commit is known and counted even if its answer is lost.
  await updatePullRequest(db, subject, { fixLoop: loop });
  const { attempt: progress, commandId, tokens, countedRunId } = loop.request;
  const send = (changed: typeof files): ReturnType<typeof commitOnBranch> =>
    commitOnBranch(github, {
      branch: pull.head.ref,
      expectedHead: run.headSha,
      subject: commitSubject(progress.iteration),
      files: changed,
    });

  // A refusal does not say which permission is missing, so the fixes that touch no workflow are tried alone.
  const withoutWorkflows = applied.filter((proposal) => !filesOf(proposal).some(isWorkflowFile));
  const others = applyProposals(withoutWorkflows, originals).files;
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

  const committed = skipsWorkflows ? withoutWorkflows : applied;
  await db.transaction(async (tx) => {
    await saveReport(tx, run.id, { ...run.report, memory: memoryAfterFixes(run.report, committed) });
    await updatePullRequest(tx, subject, {
      fixLoop: {
        progress,
        request: { commandId, head: result.sha, previousHead: run.headSha, skipsWorkflows, tokens, countedRunId },
      },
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
