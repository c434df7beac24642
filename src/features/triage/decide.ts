import type { Model } from '../../adapters/models/model.ts';
import { sameName } from '../label-names.ts';
import { askModel } from './ask-model.ts';
import { type Guess, guess } from './guess.ts';
import type { LabelSet } from './label-set.ts';
import type { LabelledIssue, Lessons } from './learn.ts';

export interface Proposal extends Guess {
  label: string;
}

export interface Triager {
  labels: LabelSet;
  threshold: number;
  lessons?: Lessons;
  model?: Model;
  /** A model that fails leaves the issue as the classifier left it. */
  onModelError?(error: unknown): void;
}

/** At most one label for each facet that the issue has none of. */
export async function propose(issue: LabelledIssue, triager: Triager): Promise<Proposal[]> {
  const { labels, threshold, lessons, model } = triager;
  const isSure = (found: Guess | undefined): found is Guess => !!found && found.confidence >= threshold;
  const guesses = labels.openFacets(issue.labels).map((facet) => ({ facet, found: guess(facet, issue, lessons) }));
  const sure = guesses.map(({ found }) => found).filter(isSure);
  const unsure = guesses.filter(({ found }) => !isSure(found)).map(({ facet }) => facet);

  // Most issues rightly get no priority, size or security label, so only doubt about the type is worth a call.
  if (model && unsure.includes('type')) {
    try {
      sure.push(...(await askModel(model, issue, unsure, labels)).filter(isSure));
    } catch (error) {
      triager.onModelError?.(error);
    }
  }
  return sure.flatMap((found) => {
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
