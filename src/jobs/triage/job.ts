import {
  confirmLabels,
  earlierIssues,
  forgetIssue,
  givenLabels,
  indexIssues,
  recordLabels,
} from '../../adapters/db/triage.ts';
import { ensureComment } from '../../adapters/github/comments.ts';
import { unlessRefused } from '../../adapters/github/errors.ts';
import { type Issue, listLabels, readIssue } from '../../adapters/github/issues.ts';
import type { TriageConfig } from '../../core/config/triage.ts';
import { sameName } from '../../features/triage/label-names.ts';
import { LabelSet } from '../../features/triage/label-set.ts';
import { applyLabels, propose, recheckProposals, withoutRemoved } from '../../features/triage/propose.ts';
import { findRelated, termsOf } from '../../features/triage/related.ts';
import type { TrainedClassifiers } from '../../features/triage/training.ts';
import type { IssueContext } from '../commands/command.ts';
import type { JobContext } from '../context.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import { withRepository } from '../repository.ts';
import type { TriagePayload } from '../specs.ts';
import { loadClassifiers, withoutSecrets } from './train.ts';

/** Below this, two issues share little more than their template. */
const MIN_SIMILARITY = 0.25;

export function runTriageJob(job: JobContext, { repository, number, isRequested }: TriagePayload): Promise<void> {
  return withRepository(job, repository, async (inRepository) => {
    const context = { ...inRepository, subject: { repositoryId: repository.id, number } };
    const found = await readIssue(context.github, number);
    if (!found) return forgetIssue(context.db, context.subject);
    if (found.state !== 'open' && !isRequested) return;

    const { config, configError } = await fetchDefaultBranch(context);
    // An invalid config may be meant to switch triage off, so nothing is done.
    if (configError) return context.log.warn({ problem: configError }, 'not triaging');
    if (!config.triage.enabled && !isRequested) return;

    const issue = withoutSecrets(found);
    await label(context, issue, config.triage, await loadClassifiers(context, config.triage));
    if (config.triage.related) await listRelated(context, issue);
  });
}

async function label(
  context: IssueContext,
  issue: Issue,
  config: TriageConfig,
  trained: TrainedClassifiers,
): Promise<void> {
  const { db, github, subject, log } = context;
  const [existing, given] = await Promise.all([listLabels(github), givenLabels(db, subject)]);
  const labels = new LabelSet(existing, config, new Map(trained.usage));
  const isThere = (name: string): boolean => issue.labels.some((present) => sameName(present, name));
  // GitHub added these labels, but its reply was lost before we could record that.
  const unconfirmed = given.filter(({ label, givenAt }) => !givenAt && isThere(label)).map(({ label }) => label);
  if (unconfirmed.length > 0) await confirmLabels(db, subject, unconfirmed);

  const proposals = await propose(issue, {
    labels,
    trained,
    threshold: config.threshold,
    model: context.model,
    onModelError: (err) => log.warn({ err }, 'triaging without the model'),
  });
  // GitHub's list of events can lag, so removals are also derived from our own record of the labels.
  const removed = given.filter(({ label, givenAt }) => givenAt && !isThere(label)).map(({ label }) => label);
  const wanted = await recheckProposals(github, issue.number, withoutRemoved(proposals, removed, labels), labels);
  if (wanted.length === 0) return;

  await recordLabels(db, subject, wanted);
  await applyLabels(github, issue.number, wanted, labels);
  const names = wanted.map(({ label }) => label);
  await confirmLabels(db, subject, names);
  log.info({ labels: names }, 'labelled');
}

async function listRelated({ db, github, subject }: IssueContext, issue: Issue): Promise<void> {
  const terms = termsOf(issue);
  await indexIssues(db, subject.repositoryId, [{ number: issue.number, terms }]);
  const related = await findRelated(terms, await earlierIssues(db, subject));
  // In a list, GitHub shows each number with its title and state.
  const lines = related.filter(({ similarity }) => similarity >= MIN_SIMILARITY).map(({ number }) => `- #${number}`);
  if (lines.length === 0) return;
  await unlessRefused(ensureComment(github, subject, 'related', ['Possibly related:', '', ...lines].join('\n')));
}
