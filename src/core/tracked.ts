import type { LineRange } from './change.ts';
import type { Finding } from './finding.ts';

/** A finding of a pull request, followed from push to push. */
export interface TrackedFinding extends Finding {
  /** Whether the latest review still holds it. A dismissed finding can be absent too. */
  present: boolean;
}

/** Where in the diff a comment on a finding can stand. */
export interface Anchor extends LineRange {
  /** Whether these are exactly the lines that its fix replaces. */
  coversFix: boolean;
}

/** A few lines of a file, from `line` on. */
export interface Snippet {
  line: number;
  lines: string[];
}
