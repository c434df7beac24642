import type { Model } from '../../adapters/models/model.ts';
import { askModel } from './ask-model.ts';
import { sameName } from './label-names.ts';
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

/** Without what anybody took off the issue before, in any spelling. */
export function withoutRemoved(
  proposals: readonly Proposal[],
  removed: readonly string[],
  labels: LabelSet,
): Proposal[] {
  return proposals.filter(
    ({ label, role }) => !removed.some((name) => sameName(name, label) || labels.meaningOf(name)?.role === role),
  );
}
