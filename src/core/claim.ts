// What the model passes hold against a change, and remember from one review of it to the next.
import type { Confidence, Severity } from './finding.ts';

/** One problem that a model reported, checked to stand on a real line of the change. */
export interface Claim {
  /** Every pass that reported it. The first names its rule. */
  passes: string[];
  file: string;
  line: number;
  endLine: number;
  severity: Severity;
  confidence: Confidence;
  description: string;
  suggestion: string;
  status: 'open' | 'false-positive' | 'fixed';
  /** Who flagged it and why. On an open claim, that a flag was ignored. */
  reason?: string;
  /** A person has ruled on it, so it counts towards no further block. */
  isSettled?: boolean;
}

export interface RememberedClaim extends Claim {
  /** Hashes of its line and of those above and below, by which it is found again. */
  marks: [line: string, above: string, below: string];
}

/** Holds hashes of code, never code. */
export interface ModelMemory {
  /** For each file that every pass has read, a hash of each line that the change adds or removes there. */
  read: { file: string; lines: string }[];
  claims: RememberedClaim[];
  /** Why the review is blocked. It stays so until a person decides. */
  block?: string;
}
