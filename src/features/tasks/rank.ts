import type { TaskWeights } from '../../core/config/tasks.ts';
import { labelWords, meaningOf } from '../triage/label-names.ts';
import type { Filter, Ranking, ScoredTask, Task } from './task.ts';

type Trait = Exclude<Filter, 'all'> | 'critical' | 'high' | 'small';

const TRAIT_WORDS: Record<Trait, RegExp> = {
  bugs: /^(?:bugs?|(?:bug|hot)?fix(?:es)?|errors?|defects?)$/,
  security: /^(?:security|vulnerabilit(?:y|ies)|cves?)$/,
  features: /^(?:enhancements?|features?|feat|improvements?)$/,
  critical: /^(?:critical|p0)$/,
  high: /^(?:high|p1)$/,
  small: /^(?:small|quick)$/,
};

/** As in `not a bug`, `won't fix` and `non-critical`. */
const NEGATED = /\b(?:not(?: an?)?|non|no|(?:won|can) ?t) \S+/g;
/** Next to these words, `high` does not mean a priority. */
const OTHER_SCALE = /\b(?:effort|complexity|difficulty|size|cost|confidence)\b|\bhigh (?:level|contrast|dpi)\b/;

const OLD_BUG_MS = 30 * 86_400_000;

export interface RankOptions {
  filter: Filter;
  weights: TaskWeights;
  /** Who holds a claim that the source does not show. */
  holderOf?(task: Task): string | undefined;
  now?: number;
}

/** Tasks with equal scores keep their order. */
export function rankTasks(
  tasks: readonly Task[],
  { filter, weights, holderOf, now = Date.now() }: RankOptions,
): Ranking {
  // Traits are cached, because thousands of issues share a few dozen labels.
  const known = new Map<string, Trait[]>();
  const ranking: Ranking = { free: [], leftOut: [] };
  for (const task of tasks) {
    const labelOf = new Map<Trait, string>();
    for (const label of task.labels.toReversed()) {
      if (!known.has(label)) known.set(label, traitsOf(label));
      for (const trait of known.get(label) ?? []) labelOf.set(trait, label);
    }
    const holder = holderOf?.(task);
    const taken = holder ? ({ kind: 'claimed', reason: `claimed by ${holder}` } as const) : task.taken;
    if (filter !== 'all' && !labelOf.has(filter) && !isNamedFor(filter, task)) continue;
    if (taken) ranking.leftOut.push({ ...task, taken });
    else ranking.free.push(scored(task, labelOf, weights, now));
  }
  ranking.free.sort((a, b) => b.score - a.score);
  return ranking;
}

export function traitsOf(label: string): Trait[] {
  const text = labelWords(label).join(' ').replace(NEGATED, '');
  const words = text.split(' ');
  const traits = (Object.keys(TRAIT_WORDS) as Trait[]).filter((trait) =>
    words.some((word) => TRAIT_WORDS[trait].test(word)),
  );
  // Triage may have given a label such as `size/S`, which lacks the word "small".
  if (meaningOf(label)?.role === 'small') traits.push('small');
  return OTHER_SCALE.test(text) ? traits.filter((trait) => trait !== 'high') : traits;
}

/** A checklist item seldom has labels, so the filter looks at its title too. */
function isNamedFor(filter: Trait, { source, title }: Task): boolean {
  return source === 'local' && traitsOf(title).includes(filter);
}

function scored(task: Task, labelOf: ReadonlyMap<Trait, string>, weights: TaskWeights, now: number): ScoredTask {
  const parts: [why: string, points: number][] = [];
  for (const trait of ['critical', 'high', 'security', 'small'] as const) {
    const label = labelOf.get(trait);
    if (label) parts.push([label.toLowerCase() === trait ? trait : `${trait} (${label})`, weights[trait]]);
  }
  const isOld = task.createdAt && now - task.createdAt.getTime() > OLD_BUG_MS;
  if (isOld && labelOf.has('bugs')) parts.push(['bug over 30 days old', weights['old-bug']]);
  const counted = parts.filter(([, points]) => points !== 0);
  return {
    ...task,
    score: counted.reduce((sum, [, points]) => sum + points, 0),
    reasons: counted.map(([why, points]) => `${why} ${points > 0 ? '+' : ''}${points}`),
  };
}
