// Softmax regression by stochastic gradient descent: small, quick to train, and able to say why.
import * as z from 'zod';
import { forEachYielding } from './event-loop.ts';
import { wordsOfTerm } from './features.ts';
import { rounded, uncheckedArray, type Vector, type Vocabulary } from './vocabulary.ts';

export const classifierSchema = z.object({
  classes: z.array(z.string()),
  examples: z.int(),
  /** For each class, a weight for each term of the vocabulary. */
  weights: z.array(uncheckedArray<number>()),
});
export type Classifier = z.infer<typeof classifierSchema>;

export interface Example {
  vector: Vector;
  answer: string;
}

export interface Prediction {
  answer: string;
  probability: number;
  /** The words that contributed most to the answer. */
  evidence: string[];
}

/** Words such as `of` and `in the` can carry weight, and explain nothing to a reader. */
const STOP_WORDS = /^[a-z]{1,2}$|^(?:the|and|for)$|^[a-z]{1,3} [a-z]{1,3}$/;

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
    await forEachYielding(shuffled(examples, epoch), ({ vector, answer }) => {
      const predicted = probabilities(classes, weights, vector);
      for (const [index, row] of weights.entries()) {
        addScaled(row, vector, rate * (Number(classes[index] === answer) - (predicted[index] ?? 0)));
      }
    });
  }
  return { classes, examples: examples.length, weights: weights.map((row) => Array.from(row, rounded)) };
}

export function predict({ classes, weights }: Classifier, { terms }: Vocabulary, vector: Vector): Prediction {
  const predicted = probabilities(classes, weights, vector);
  const probability = Math.max(...predicted);
  const best = predicted.indexOf(probability);
  const words = Array.from(vector.ids, (id, position) => ({
    word: wordsOfTerm(terms[id] ?? ''),
    contribution: (weights[best]?.[id] ?? 0) * (vector.values[position] ?? 0),
  }))
    .filter(({ word, contribution }) => word && contribution > 0)
    .sort(
      (a, b) => Number(STOP_WORDS.test(a.word)) - Number(STOP_WORDS.test(b.word)) || b.contribution - a.contribution,
    );
  const evidence = [...new Set(words.map(({ word }) => word))].slice(0, 3);
  return { answer: classes[best] ?? '', probability, evidence };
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
  for (let position = 0; position < ids.length; position++)
    sum += (row[ids[position] ?? 0] ?? 0) * (values[position] ?? 0);
  return sum;
}

function addScaled(row: Float64Array, { ids, values }: Vector, scale: number): void {
  for (let position = 0; position < ids.length; position++) {
    const id = ids[position] ?? 0;
    row[id] = (row[id] ?? 0) + scale * (values[position] ?? 0);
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
    .map((item) => ({ item, position: next() }))
    .sort((a, b) => a.position - b.position)
    .map(({ item }) => item);
}
