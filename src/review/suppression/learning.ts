import { groupBy } from '../../core/collections.ts';
import { type Diagnostic, isAtLeast } from '../../core/finding.ts';
import type { LearnedSuppression } from '../../core/report.ts';

export interface Dismissal {
  rule: string;
  file: string;
  pullNumber: number;
  reason: string;
  at: Date;
}

// Many dismissals in a single pull request are one person's opinion, so they teach nothing.
const DISMISSALS_NEEDED = 3;
const PULL_REQUESTS_NEEDED = 2;

const LEARNED_LIFETIME_DAYS = 180;
const DAY_MS = 24 * 60 * 60 * 1000;

export function isExpired({ learnedAt }: Pick<LearnedSuppression, 'learnedAt'>, now = Date.now()): boolean {
  return now - Date.parse(learnedAt) >= LEARNED_LIFETIME_DAYS * DAY_MS;
}

function folderOf(file: string): string {
  return file.slice(0, file.lastIndexOf('/') + 1) || './';
}

export function mayBeLearned(diagnostic: Diagnostic): boolean {
  return !isAtLeast(diagnostic.loweredFrom ?? diagnostic.severity, 'high');
}

/** Returns a function that finds the unexpired suppression, if any, that covers a diagnostic. */
export function learnedLookup(
  learned: readonly LearnedSuppression[],
): (diagnostic: Diagnostic) => LearnedSuppression | undefined {
  const live = new Map(
    learned.filter((entry) => !isExpired(entry)).map((entry) => [`${entry.rule} ${entry.path}`, entry]),
  );
  return ({ rule, file }) => live.get(`${rule} ${file}`) ?? live.get(`${rule} ${folderOf(file)}`);
}

/** Where maintainers dismissed one rule in one folder again and again. */
export function learnFromDismissals(dismissals: readonly Dismissal[]): LearnedSuppression[] {
  const recent = dismissals.filter(({ at }) => !isExpired({ learnedAt: at.toISOString() }));
  return [...groupBy(recent, ({ rule, file }) => `${rule} ${folderOf(file)}`).values()].flatMap((group) => {
    const pullRequests = new Set(group.map(({ pullNumber }) => pullNumber)).size;
    if (group.length < DISMISSALS_NEEDED || pullRequests < PULL_REQUESTS_NEEDED) return [];
    const latest = group.reduce((a, b) => (a.at > b.at ? a : b));
    return {
      rule: latest.rule,
      path: folderOf(latest.file),
      reason: `dismissed ${group.length} times in this folder, most recently as: ${latest.reason}`,
      learnedAt: latest.at.toISOString(),
    };
  });
}
