import { standingDismissals } from '../adapters/db/decisions.ts';
import { readCommitChange } from '../adapters/git/commit-change.ts';
import { readCommitMessages, readHistory } from '../adapters/git/history.ts';
import { isMissingRef } from '../adapters/git/repo-cache.ts';
import type { Change } from '../core/change.ts';
import { digest } from '../core/hash.ts';
import { packageVersion } from '../core/package.ts';
import { type Report, withVerdict } from '../core/report.ts';
import { onlyMendsConfig } from '../review/config/check.ts';
import { reviewChange } from '../review/engine.ts';
import type { ModelOptions } from '../review/model/options.ts';
import { learnFromDismissals } from '../review/suppression/learning.ts';
import type { RepositoryContext } from './context.ts';
import { type DefaultBranch, readDefaultBranch } from './default-branch.ts';

/** A head and its base, fetched and ready to review. */
export interface Checkout {
  trusted: DefaultBranch;
  baseSha: string | undefined;
  headSha: string;
  /** A digest of everything besides the head that the result depends on. */
  inputs: string;
}

interface Sources {
  /** A ref or a commit id. */
  base: string;
  headRef: string;
  headSha: string;
}

export async function fetchCheckout(
  context: RepositoryContext,
  { base, headRef, headSha }: Sources,
): Promise<Checkout> {
  const { cache } = context;
  // The head's ref can be missing, behind or ahead. The commit that we were asked about is what counts.
  const fetchWith = (head: string): Promise<string[]> =>
    cache.fetch([`refs/heads/${context.details.default_branch}`, base, head]);
  const [defaultTip = '', baseTip = '', fetchedHead] = await fetchWith(headRef).catch((error: unknown) =>
    isMissingRef(error) ? fetchWith(headSha) : Promise.reject(error),
  );
  if (fetchedHead !== headSha && !(await cache.git.commit(headSha))) await cache.fetch([headSha]);
  const [trusted, baseSha] = await Promise.all([
    readDefaultBranch(cache, defaultTip),
    cache.git.mergeBase(baseTip, headSha),
  ]);
  const inputs = digest([baseSha, trusted.config, trusted.configError, context.model?.name, packageVersion()]);
  return { trusted, baseSha, headSha, inputs };
}

interface CheckoutReviewOptions {
  isAuthorTrusted(): Promise<boolean>;
  /** With these, the model passes take part. */
  passes?: Pick<ModelOptions, 'title' | 'description' | 'issue' | 'memory' | 'dismissed' | 'replies'>;
}

export async function reviewCheckout(
  { cache, db, ref, sandbox, model, settings }: RepositoryContext,
  checkout: Checkout,
  { isAuthorTrusted, passes }: CheckoutReviewOptions,
): Promise<{ change: Change; report: Report }> {
  const { config, configError, files: guidance } = checkout.trusted;
  const [change, dismissals] = await Promise.all([
    readCommitChange(cache, checkout, config.ignore, isAuthorTrusted),
    standingDismissals(db, ref.id),
  ]);
  const suppression = { learned: learnFromDismissals(dismissals) };
  const history = async () => (checkout.baseSha ? readHistory(cache.git, checkout.baseSha) : []);
  const models = passes && {
    ...passes,
    model,
    guidance,
    commits: model && (await readCommitMessages(cache.git, checkout.baseSha, checkout.headSha)),
    dismissals,
    history,
    tokenLimit: settings.tokenLimits.perReview,
  };
  const report = await reviewChange(change, { config, sandbox, suppression, models, settings: settings.checks });
  if (!configError) return { change, report };
  if (await onlyMendsConfig(change)) {
    const note = "The default branch's config is invalid, and this change mends it.";
    return { change, report: { ...report, notes: [...report.notes, note] } };
  }
  const reason = `${configError} (on the default branch; this review used the defaults)`;
  const checks = [
    { id: 'config', status: 'failed', reason } as const,
    ...report.checks.filter(({ id }) => id !== 'config'),
  ];
  return { change, report: withVerdict({ ...report, checks }) };
}
