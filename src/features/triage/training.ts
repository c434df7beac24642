// Trains a classifier for each facet on the labels that people gave.
import * as z from 'zod';
import { ifAvailable } from '../../adapters/github/errors.ts';
import { type Issue, listIssues, recentEvents, type Tracker } from '../../adapters/github/issues.ts';
import { isBot } from '../../adapters/github/shapes.ts';
import { groupBy } from '../../core/collections.ts';
import { classifierSchema, type Example, train } from './classifier.ts';
import { forEachYielding } from './event-loop.ts';
import type { Facet } from './label-names.ts';
import { FACETS, type LabelSet } from './label-set.ts';
import { countOf, type IssueText } from './text.ts';
import { buildVocabulary, type Vector, vectorOf, vocabularySchema } from './vocabulary.ts';

/** The answer for an issue that a person gave a type, and nothing of this facet. */
const NONE = 'none';

const MIN_EXAMPLES_PER_CLASS = 10;
const MAX_EXAMPLES = 1500;
const MAX_ISSUE_PAGES = 30;
const MAX_EVENT_PAGES = 30;

export const trainedSchema = z.object({
  /** Goes up whenever the features change, as weights fit only the features that they were trained on. */
  version: z.literal(1),
  vocabulary: vocabularySchema,
  classifiers: z.partialRecord(z.enum(FACETS), classifierSchema),
  /** How often people gave each label. */
  usage: z.array(z.tuple([z.string(), z.int()])),
});
export type TrainedClassifiers = z.infer<typeof trainedSchema>;

export interface LabelledIssue extends IssueText {
  labels: readonly string[];
}

/** `issues` are newest first, and carry only the labels that people gave. */
export async function trainClassifiers(
  issues: readonly LabelledIssue[],
  labels: LabelSet,
): Promise<TrainedClassifiers> {
  const classifiers: TrainedClassifiers['classifiers'] = {};
  const usage = countOf(issues.flatMap((issue) => issue.labels));
  const meanings = new Map([...usage.keys()].map((label) => [label, labels.meaningOf(label)]));
  const rolesIn = (facet: Facet, issue: LabelledIssue): string[] => {
    const inFacet = issue.labels.map((label) => meanings.get(label)).filter((meaning) => meaning?.facet === facet);
    return [...new Set(inFacet.map((meaning) => meaning?.role ?? NONE))];
  };

  const answerOf = (facet: Facet, issue: LabelledIssue): string | undefined => {
    const [first, second] = rolesIn(facet, issue);
    if (second) return undefined;
    return first ?? (rolesIn('type', issue).length > 0 ? NONE : undefined);
  };

  const labelled = issues.filter((issue) => FACETS.some((facet) => answerOf(facet, issue))).slice(0, MAX_EXAMPLES);
  const vocabulary = await buildVocabulary(labelled);
  const vectors = new Map<LabelledIssue, Vector>();
  await forEachYielding(labelled, (issue) => vectors.set(issue, vectorOf(vocabulary, issue)));
  for (const facet of FACETS) {
    const examples = [...vectors].flatMap(([issue, vector]): Example[] => {
      const answer = answerOf(facet, issue);
      return answer ? [{ vector, answer }] : [];
    });
    const classes = [...groupBy(examples, ({ answer }) => answer).values()].filter(
      ({ length }) => length >= MIN_EXAMPLES_PER_CLASS,
    );
    if (classes.length > 1) classifiers[facet] = await train(classes.flat(), vocabulary);
  }
  return { version: 1, vocabulary, classifiers, usage: [...usage] };
}

/** The latest issues, without the labels that a bot gave: learning from those would only repeat their mistakes. */
export async function readHistory(
  tracker: Tracker,
  ours: readonly { number: number; label: string }[] = [],
): Promise<Issue[]> {
  const issues = await listIssues(tracker, { state: 'all' }, { maxPages: MAX_ISSUE_PAGES });
  const hasLabels = issues.some(({ labels }) => labels.length > 0);
  const events = (hasLabels && (await ifAvailable(recentEvents(tracker, MAX_EVENT_PAGES)))) || [];
  const key = (number: number, label: string): string => `${number} ${label.toLowerCase()}`;
  const isByBot = new Map(ours.map(({ number, label }) => [key(number, label), true]));
  // Oldest first, so that whoever gave a label last counts.
  for (const { event, issue, label, actor } of events.toReversed()) {
    if (event === 'labeled' && issue && label && actor) isByBot.set(key(issue.number, label), isBot(actor));
  }
  return issues.map((issue) => ({
    ...issue,
    labels: issue.labels.filter((label) => !isByBot.get(key(issue.number, label))),
  }));
}
