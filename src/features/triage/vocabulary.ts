// The terms that a repository's classifiers know, and an issue as TF-IDF values of them.

import * as z from 'zod';
import { increment } from '../../core/collections.ts';
import { forEachYielding } from './event-loop.ts';
import { type Features, featuresOf } from './features.ts';
import type { IssueText } from './text.ts';

/** The entries are not validated, because we stored them and checking each would take longer than the triage. */
export const uncheckedArray = <T>(): z.ZodType<T[]> => z.custom<T[]>(Array.isArray);

export const vocabularySchema = z.object({
  terms: uncheckedArray<string>(),
  /** The inverse document frequency of each. */
  rarity: uncheckedArray<number>(),
});
export type Vocabulary = z.infer<typeof vocabularySchema>;

export interface Vector {
  /** Indexes into `Vocabulary.terms`. */
  ids: Uint16Array;
  values: Float32Array;
  prior: Features['prior'];
}

/** Below 2¹⁶, so that an id fits. */
const MAX_TERMS = 40_000;
/** The first term, which every issue has. */
const BIAS = { term: 'bias', value: 0.5 };

const indexes = new WeakMap<Vocabulary, Map<string, number>>();

/** The commonest terms that occur in two issues or more. */
export async function buildVocabulary(issues: readonly IssueText[]): Promise<Vocabulary> {
  const seen = new Map<string, number>();
  await forEachYielding(issues, (issue) => {
    for (const { counts } of featuresOf(issue).blocks) {
      for (const term of counts.keys()) increment(seen, term);
    }
  });
  const repeated: [string, number][] = [];
  await forEachYielding(seen, (entry) => entry[1] > 1 && repeated.push(entry));
  const kept = repeated.sort((a, b) => b[1] - a[1]).slice(0, MAX_TERMS);
  return {
    terms: [BIAS.term, ...kept.map(([term]) => term)],
    rarity: [1, ...kept.map(([, count]) => rounded(1 + Math.log((1 + issues.length) / (1 + count))))],
  };
}

export function idOf(vocabulary: Vocabulary, term: string): number | undefined {
  const index = indexes.get(vocabulary) ?? new Map(vocabulary.terms.map((known, id) => [known, id]));
  indexes.set(vocabulary, index);
  return index.get(term);
}

export function vectorOf(vocabulary: Vocabulary, issue: IssueText): Vector {
  const { blocks, prior } = featuresOf(issue);
  const [ids, values] = [[0], [BIAS.value]];
  for (const { weight, isText, counts } of blocks) {
    const raw: number[] = [];
    for (const [term, count] of counts) {
      const id = idOf(vocabulary, term);
      if (id === undefined) continue;
      ids.push(id);
      raw.push(isText ? (1 + Math.log(count)) * (vocabulary.rarity[id] ?? 0) : 1);
    }
    const length = isText ? Math.hypot(...raw) : 1;
    values.push(...raw.map((value) => (value * weight) / length));
  }
  return { ids: Uint16Array.from(ids), values: Float32Array.from(values), prior };
}

/** Weights are rounded to three decimals to keep the stored classifiers small. */
export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}
