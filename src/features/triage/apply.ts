import { addLabels, createLabel, issueEvents, readIssue, type Tracker } from '../../adapters/github/issues.ts';
import { facetOfRole } from './label-names.ts';
import type { LabelSet } from './label-set.ts';
import { type Proposal, withoutRemoved } from './propose.ts';

/** The proposals that contradict nobody, judged on the issue as it is now: a person may have been quicker. */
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
