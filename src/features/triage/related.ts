// Issues that read alike, by the cosine of their TF-IDF terms. It ranks well, and cannot tell a duplicate for sure.
import { increment } from '../../core/collections.ts';
import { forEachYielding } from './event-loop.ts';
import { clip, countOf, type IssueText, tokens } from './text.ts';

export interface IndexedIssue {
  number: number;
  /** From `termsOf`. */
  terms: readonly string[];
}

export interface Related {
  number: number;
  similarity: number;
}

const LISTED = 5;
const TITLE_REPEATS = 3;
const MAX_BODY_TERMS = 600;

export function termsOf(text: IssueText): string[] {
  const { title, body } = clip(text);
  const words = (part: string): string[] => {
    // A name counts whole and in its parts, so that `readFile` finds `read file`.
    const parts = (part.match(/\b\w*(?:[a-z][A-Z]|_)\w*/g) ?? []).join(' ').replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ');
    return [...tokens(part), ...tokens(parts)].map(stem);
  };
  const inTitle = words(title);
  const inBody = words(body.replace(/<!--[\s\S]*?(?:-->|$)/g, ' ')).slice(0, MAX_BODY_TERMS);
  return [...Array.from({ length: TITLE_REPEATS }, () => inTitle).flat(), ...inBody];
}

function stem(word: string): string {
  return word.length > 4 ? word.replace(/(?:ing|ed|es|e|s)$/, '') : word;
}

/** The five of `others` most like `terms`, best first. */
export async function findRelated(terms: readonly string[], others: readonly IndexedIssue[]): Promise<Related[]> {
  const issuesWith = countOf(new Set(terms));
  await forEachYielding(others, (other) => {
    for (const term of new Set(other.terms)) increment(issuesWith, term);
  });
  const unitVector = (of: readonly string[]): Map<string, number> => {
    const vector = countOf(of);
    for (const [term, count] of vector) {
      vector.set(term, (1 + Math.log(count)) * Math.log((others.length + 2) / (issuesWith.get(term) ?? 1)));
    }
    const length = Math.hypot(...vector.values());
    for (const [term, value] of vector) vector.set(term, value / length);
    return vector;
  };

  const wanted = unitVector(terms);
  const ranked: Related[] = [];
  await forEachYielding(others, ({ number, terms: theirs }) => {
    let similarity = 0;
    for (const [term, value] of unitVector(theirs)) similarity += value * (wanted.get(term) ?? 0);
    if (similarity > 0) ranked.push({ number, similarity });
  });
  return ranked.sort((a, b) => b.similarity - a.similarity || a.number - b.number).slice(0, LISTED);
}
