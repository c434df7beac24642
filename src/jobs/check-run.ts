import type { Db } from '../adapters/db/database.ts';
import { assertHeadLock, setWithdrawn, withHeadLock } from '../adapters/db/heads.ts';
import { enqueue, enqueueIfIdle } from '../adapters/db/queue.ts';
import { isReviewed, type Run, runsOfHead, updateRun } from '../adapters/db/runs.ts';
import {
  type CheckRunResult,
  completeCheckRun,
  countAnnotations,
  createCheckRun,
  findCheckRun,
} from '../adapters/github/check-runs.ts';
import { ifAvailable, statusOf } from '../adapters/github/errors.ts';
import type { PullRequest } from '../adapters/github/pulls.ts';
import { counts, type Finding } from '../core/finding.ts';
import { digest } from '../core/hash.ts';
import { annotation } from '../render/pull-request.ts';
import type { RepositoryContext } from './context.ts';
import { headResult, knownMembers, type Member, newMembers, ownResult, standingOf, worstOf } from './head-verdict.ts';
import { pullRequestJob } from './specs.ts';

type Context = RepositoryContext & { pull?: PullRequest };

export interface PublishOptions {
  /** The findings that have no inline comment. */
  uncommented?: readonly Finding[];
  /** The run stays unpublished, so that the sweep restarts its job until the comments are posted too. */
  owesComments?: boolean;
  /** Another run is about to replace this one, so its check run may not stay in progress. */
  isReplaced?: boolean;
  /** Why a run with no verdict ends. */
  cancelBecause?: string;
}

/** A result for the check run of `run`. `shown` is the run that the result comes from. */
interface Update {
  run: Run;
  shown: Run;
  result: CheckRunResult;
  annotations: object[];
}

const MAX_ANNOTATIONS = 1000;
const LOOK_AGAIN_MS = 30_000;
/** Stands for the digest while a write is under way, as GitHub may store a write whose answer is lost. */
const UNKNOWN_DIGEST = 'unknown';

function pageOf({ settings }: Context, run: Run): string | undefined {
  return settings.publicUrl && `${settings.publicUrl}/runs/${run.id}`;
}

/** Unless the run is new, an earlier attempt may have created its check run and crashed before it recorded that. */
export async function ensureCheckRun(context: RepositoryContext, run: Run, isNew = false): Promise<number> {
  if (run.checkRunId) return run.checkRunId;
  const { db, github } = context;
  const identity = { headSha: run.headSha, externalId: run.id, detailsUrl: pageOf(context, run) };
  const found = isNew ? undefined : await ifAvailable(findCheckRun(github, identity));
  const checkRunId = found ?? (await createCheckRun(github, identity));
  await updateRun(db, run.id, { checkRunId });
  return checkRunId;
}

/** Ends a run that will get no verdict. */
export async function cancelRun(context: Context, run: Run, why: string): Promise<void> {
  if (!run.checkRunId) {
    const checkRunId = await ifAvailable(findCheckRun(context.github, { headSha: run.headSha, externalId: run.id }));
    if (checkRunId) await updateRun(context.db, run.id, { checkRunId });
  }
  await publishCheckRun(context, run, { cancelBecause: why });
}

/**
 * Makes the run's check run, and the latest one of its commit, show the worst verdict on that commit.
 * A pass stays in progress while another pull request on the commit has no verdict.
 */
export async function publishCheckRun(context: Context, run: Run, options: PublishOptions = {}): Promise<void> {
  const { db, ref, pull } = context;
  if (isReviewed(run)) await ensureCheckRun(context, run);
  await withHeadLock(db, ref.id, run.headSha, async (tx) => {
    const runs = await runsOfHead(db, ref.id, run.headSha);
    const own = runs.find(({ id }) => id === run.id) ?? run;
    const members = await knownMembers(context, run.headSha, runs, pull);
    let updates = planUpdates(context, own, runs, members, options);
    if (updates.some(({ result }) => result.conclusion === 'success')) {
      members.push(...(await newMembers(context, run.headSha, members)));
      updates = planUpdates(context, own, runs, members, options);
    }

    // A run is counted before the writes and withdrawn after them, so that a failure leaves it to be looked at again.
    const counted = runs.filter((other) => isMember(other, members));
    await setWithdrawn(db, counted, false);
    for (const update of updates) await sendUpdate(context, tx, update);

    for (const { run, result } of updates) await updateRun(tx, run.id, { checkDigest: digest([result]) });
    if (runs.some(({ number }) => number !== own.number)) {
      const gone = runs.filter((other) => !counted.includes(other));
      await setWithdrawn(tx, gone, true);
    }
    const state = stateAfter(own, members, options);
    if (state !== own.state) await updateRun(tx, own.id, { state });
    await queueOthers(context, tx, members, updates.length > 0 || state !== own.state);
  });
}

function isMember(run: Run, members: readonly Member[]): boolean {
  return members.some((member) => member.run?.id === run.id);
}

function isInProgress({ state, checkDigest }: Run): boolean {
  return checkDigest === null && (state === 'running' || state === 'reviewed');
}

function mustWait(own: Run, members: readonly Member[], { isReplaced }: PublishOptions): boolean {
  const worst = worstOf(members);
  return !!worst && standingOf(worst) === 'waiting' && isMember(own, members) && !isReplaced;
}

function stateAfter(own: Run, members: readonly Member[], options: PublishOptions): Run['state'] {
  if (options.cancelBecause) return 'cancelled';
  if (!isReviewed(own) || mustWait(own, members, options)) return own.state;
  return options.owesComments ? 'revised' : 'published';
}

/** The writes that are needed. There are none if GitHub shows the right results already. */
function planUpdates(
  context: Context,
  own: Run,
  runs: readonly Run[],
  members: readonly Member[],
  options: PublishOptions,
): Update[] {
  const { uncommented = [], cancelBecause } = options;
  const worst = worstOf(members);
  const [latest] = runs
    .filter(({ checkRunId }) => checkRunId)
    .sort((a, b) => Number(b.checkRunId) - Number(a.checkRunId));
  const updates = new Map<Run, Update>();
  const show = (run: Run, shown: Run, result: CheckRunResult): void => {
    // Annotations can only be added, so they are sent once.
    const findings = run === own && run.state === 'reviewed' ? uncommented.filter(counts) : [];
    updates.set(run, { run, shown, result, annotations: findings.slice(0, MAX_ANNOTATIONS).map(annotation) });
  };
  const showWorst = (run: Run, member: Member): void =>
    show(run, member.run ?? run, headResult(context, run, member, members));

  if (cancelBecause) {
    // Not `neutral` or `skipped`, which branch protection takes for a pass.
    if (own.checkRunId) show(own, own, { conclusion: 'cancelled', title: 'Not reviewed', summary: cancelBecause });
  } else if (isReviewed(own) && !worst) {
    show(own, own, ownResult(context, own));
  } else if (isReviewed(own) && worst && own.state !== 'published') {
    if (!(mustWait(own, members, options) && isInProgress(own))) showWorst(own, worst);
  }

  // A member's check run that is in progress is completed by its own job, after its comments.
  const isShared = members.some(({ number }) => number !== own.number);
  const isLeftToItsJob = latest && isInProgress(latest) && isMember(latest, members);
  if (latest && worst && (isShared || isMember(own, members)) && !isLeftToItsJob) showWorst(latest, worst);

  return [...updates.values()].filter(
    ({ run, result, annotations }) => annotations.length > 0 || digest([result]) !== run.checkDigest,
  );
}

async function sendUpdate(context: Context, tx: Db, { run, shown, result, annotations }: Update): Promise<void> {
  const { db, github } = context;
  const id = await ensureCheckRun(context, run);
  const linked = { ...result, detailsUrl: pageOf(context, shown) };
  // A retry sends only the annotations that GitHub does not have yet.
  const alreadySent = annotations.length > 0 ? await countAnnotations(github, id) : 0;
  await updateRun(db, run.id, { checkDigest: UNKNOWN_DIGEST });
  await assertHeadLock(tx);
  await completeCheckRun(github, id, linked, annotations.slice(alreadySent)).catch((error: unknown) => {
    // The summary holds the same findings, so a refused annotation need not cost the verdict.
    if (statusOf(error) === 422 && annotations.length > 0) return completeCheckRun(github, id, linked);
    throw error;
  });
}

/** Queues the pull requests that the head waits for, or those that waited for this one. */
async function queueOthers(
  { ref, pull }: Context,
  tx: Db,
  members: readonly Member[],
  hasChanged: boolean,
): Promise<void> {
  const jobsOf = (some: readonly Member[]) =>
    some.flatMap(({ number }) => (number === null ? [] : pullRequestJob({ repository: ref, number })));
  const others = members.filter(({ number }) => number !== pull?.number);
  const reviewed = members.filter(({ run }) => isReviewed(run));
  if (members.every(({ run }) => run)) {
    const waited = others.filter(({ run }) => isReviewed(run) && run.state !== 'published');
    const worst = worstOf(members);
    if (hasChanged && worst && standingOf(worst) !== 'waiting') await enqueue(tx, jobsOf(waited));
    return;
  }
  await enqueueIfIdle(tx, jobsOf(others.filter(({ run }) => !run)));
  // A pull request that leaves the head before it has a run tells nobody, so the others look again.
  const runAt = new Date(Date.now() + LOOK_AGAIN_MS);
  await enqueue(
    tx,
    jobsOf(reviewed).map((job) => ({ ...job, key: `${job.queue}/head`, runAt })),
  );
}
