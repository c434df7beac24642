import type { Subject } from '../../adapters/db/subject.ts';
import type { PullRequest } from '../../adapters/github/pulls.ts';
import { type Checkout, fetchCheckout } from '../checkout.ts';
import type { RepositoryContext } from '../context.ts';

export interface PullContext extends RepositoryContext {
  subject: Subject;
  /** As it was when the job began. */
  pull: PullRequest;
  /** Fetched at most once, and only if it is needed. */
  checkout(): Promise<Checkout>;
}

export function pullContext(context: RepositoryContext, pull: PullRequest): PullContext {
  // `refs/pull/N/head` is in the base repository, so forks work.
  const sources = {
    base: `refs/heads/${pull.base.ref}`,
    headRef: `refs/pull/${pull.number}/head`,
    headSha: pull.head.sha,
  };
  let checkout: Promise<Checkout> | undefined;
  return {
    ...context,
    subject: { repositoryId: context.ref.id, number: pull.number },
    pull,
    checkout() {
      checkout ??= fetchCheckout(context, sources);
      return checkout;
    },
  };
}

/** Whether a run is about the pull request as it stands. */
export function isCurrent(run: { headSha: string; base: string }, pull: PullRequest): boolean {
  return run.headSha === pull.head.sha && run.base === pull.base.ref;
}
