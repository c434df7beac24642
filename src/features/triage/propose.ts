import type { Tracker } from '../../adapters/github/issues.ts';
import { addLabels, createLabel, issueEvents, readIssue } from '../../adapters/github/issues.ts';
import type { Model } from '../../adapters/models/model.ts';
import { askModel } from './ask-model.ts';
import { facetOfRole, sameName } from './label-names.ts';
import type { LabelSet } from './label-set.ts';
import { type Suggestion, suggest } from './suggest.ts';
import type { LabelledIssue, TrainedClassifiers } from './training.ts';

export interface Proposal extends Suggestion {
  label: string;
}

export interface ProposeOptions {
  labels: LabelSet;
  threshold: number;
  trained?: TrainedClassifiers;
  model?: Model;
  /** A model that fails leaves the issue as the classifier left it. */
  onModelError?(error: unknown): void;
}

/** At most one label for each facet that the issue has none of. */
export async function propose(issue: LabelledIssue, options: ProposeOptions): Promise<Proposal[]> {
  const { labels, threshold, trained, model } = options;
  const isConfident = (found: Suggestion | undefined): found is Suggestion => !!found && found.confidence >= threshold;
  const suggestions = labels
    .openFacets(issue.labels)
    .map((facet) => ({ facet, found: suggest(facet, issue, trained) }));
  const confident = suggestions.map(({ found }) => found).filter(isConfident);
  const undecided = suggestions.filter(({ found }) => !isConfident(found)).map(({ facet }) => facet);

  // Most issues rightly get no priority, size or security label, so only doubt about the type is worth a call.
  if (model && undecided.includes('type')) {
    try {
      confident.push(...(await askModel(model, issue, undecided, labels)).filter(isConfident));
    } catch (error) {
      options.onModelError?.(error);
    }
  }
  return confident.flatMap((found) => {
    const label = labels.nameOf(found.role);
    return label ? [{ ...found, label }] : [];
  });
}

/** Drops the labels that somebody removed from the issue earlier, in any spelling. */
export function withoutRemoved(
  proposals: readonly Proposal[],
  removed: readonly string[],
  labels: LabelSet,
): Proposal[] {
  return proposals.filter(
    ({ label, role }) => !removed.some((name) => sameName(name, label) || labels.meaningOf(name)?.role === role),
  );
}

/** Reads the issue again and drops the proposals that would contradict a person, who may have labelled it meanwhile. */
export async function recheckProposals(
  tracker: Tracker,
  number: number,
  proposals: readonly Proposal[],
  labels: LabelSet,
): Promise<Proposal[]> {
  if (proposals.length === 0) return [];
  const [issue, events] = await Promise.all([readIssue(tracker, number), issueEvents(tracker, number, 'events')]);
  if (!issue) return [];
  const open = labels.openFacets(issue.labels);
  const removed = events.flatMap(({ event, label }) => (event === 'unlabeled' && label ? [label] : []));
  return withoutRemoved(proposals, removed, labels).filter(({ role }) => open.includes(facetOfRole(role)));
}

export async function applyLabels(
  tracker: Tracker,
  number: number,
  proposals: readonly Proposal[],
  labels: LabelSet,
): Promise<void> {
  const names = proposals.map(({ label }) => label);
  for (const name of names.filter((label) => !labels.exists(label))) {
    await createLabel(tracker, name);
    labels.noteCreated(name);
  }
  await addLabels(tracker, number, names);
}
