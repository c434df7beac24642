// Softmax regression by stochastic gradient descent: small, quick to train, and able to say why.
import * as z from 'zod';
import { wordsOfTerm } from './features.ts';
import { eachWithoutBlocking } from './pace.ts';
import { longList, rounded, type Vector, type Vocabulary } from './vocabulary.ts';

export const classifierSchema = z.object({
  classes: z.array(z.string()),
  examples: z.int(),
  /** For each class, a weight for each term of the vocabulary. */
  weights: z.array(longList<number>()),
});
export type Classifier = z.infer<typeof classifierSchema>;

export interface Example {
  vector: Vector;
  answer: string;
}

export interface Prediction {
  answer: string;
  probability: number;
  /** The words that spoke most for it. */
  evidence: string[];
}

/** Words such as `of` and `in the` can carry weight, and explain nothing to a reader. */
const FILLER = /^[a-z]{1,2}$|^(?:the|and|for)$|^[a-z]{1,3} [a-z]{1,3}$/;

const EPOCHS = 20;
/** The L2 penalty, against the loss summed over all examples. */
const PENALTY = 0.1;

export async function train(examples: readonly Example[], { terms }: Vocabulary): Promise<Classifier> {
  const classes = [...new Set(examples.map(({ answer }) => answer))].sort();
  let weights = classes.map(() => new Float64Array(terms.length));
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const rate = 1 - epoch / EPOCHS;
    // The penalty of a whole epoch at once, so that a step touches only the terms of its issue.
    const decay = Math.exp(-rate * PENALTY);
    weights = weights.map((row) => row.map((weight) => weight * decay));
    await eachWithoutBlocking(shuffled(examples, epoch), ({ vector, answer }) => {
      const shares = probabilities(classes, weights, vector);
      for (const [index, row] of weights.entries()) {
        addScaled(row, vector, rate * (Number(classes[index] === answer) - (shares[index] ?? 0)));
      }
    });
  }
  return { classes, examples: examples.length, weights: weights.map((row) => Array.from(row, rounded)) };
}

export function predict({ classes, weights }: Classifier, { terms }: Vocabulary, vector: Vector): Prediction {
  const shares = probabilities(classes, weights, vector);
  const probability = Math.max(...shares);
  const best = shares.indexOf(probability);
  const words = Array.from(vector.ids, (id, place) => ({
    word: wordsOfTerm(terms[id] ?? ''),
    pull: (weights[best]?.[id] ?? 0) * (vector.values[place] ?? 0),
  }))
    .filter(({ word, pull }) => word && pull > 0)
    .sort((a, b) => Number(FILLER.test(a.word)) - Number(FILLER.test(b.word)) || b.pull - a.pull);
  return {
    answer: classes[best] ?? '',
    probability,
    evidence: [...new Set(words.map(({ word }) => word))].slice(0, 3),
  };
}

export function softmax(scores: readonly number[]): number[] {
  const highest = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - highest));
  const total = odds.reduce((sum, value) => sum + value, 0);
  return odds.map((value) => value / total);
}

function probabilities(classes: readonly string[], weights: readonly ArrayLike<number>[], vector: Vector): number[] {
  return softmax(classes.map((name, index) => (vector.prior[name] ?? 0) + dot(weights[index] ?? [], vector)));
}

function dot(row: ArrayLike<number>, { ids, values }: Vector): number {
  let sum = 0;
  for (let place = 0; place < ids.length; place++) sum += (row[ids[place] ?? 0] ?? 0) * (values[place] ?? 0);
  return sum;
}

function addScaled(row: Float64Array, { ids, values }: Vector, scale: number): void {
  for (let place = 0; place < ids.length; place++) {
    const id = ids[place] ?? 0;
    row[id] = (row[id] ?? 0) + scale * (values[place] ?? 0);
  }
}

/** The same order for the same seed, so that training twice gives the same classifier. */
function shuffled<T>(items: readonly T[], seed: number): T[] {
  let state = seed + 1;
  const next = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state;
  };
  return items
    .map((item) => ({ item, place: next() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
