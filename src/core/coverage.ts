/** What a check did with a file. */
export type FileStatus = 'read' | 'other-kind' | 'excluded' | 'past-cap' | 'failed';

/**
 * The files of a check's kind, by what it did with each. Files that no check reads, such as generated ones, are
 * listed once in the report's `notReviewed` instead. Every other changed file is of another kind.
 */
export interface Coverage {
  read: string[];
  /** The check itself passes over these, as the code rules do with test fixtures. */
  excluded?: string[];
  'past-cap'?: string[];
  failed?: string[];
}

/** A limit that cut a search short. */
export interface Cap {
  rule: string;
  /** A sentence for the report, which names the limit. */
  text: string;
}

/** Moves `paths` to another list of a coverage. */
export function withStatus(coverage: Coverage, status: 'past-cap' | 'failed', paths: readonly string[]): Coverage {
  if (paths.length === 0) return coverage;
  const moved = new Set([...(coverage[status] ?? []), ...paths]);
  return { ...coverage, read: coverage.read.filter((path) => !moved.has(path)), [status]: [...moved] };
}
