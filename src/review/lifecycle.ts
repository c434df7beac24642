import { groupBy } from '../core/collections.ts';
import type { StoredFinding } from '../core/finding.ts';
import { type Finding, worstFirst } from '../core/finding.ts';
import type { LaterReview } from './absent.ts';
import { judgeAbsent } from './absent.ts';
import { IdPool } from './identify.ts';

/** Above this many equal lines, comparing each with each costs too much, and they are paired in order. */
const MOST_COMPARED = 200;

/** Carries a pull request's findings over to a new review of it. None is ever dropped, and each keeps its id. */
export async function reconcile(previous: readonly StoredFinding[], review: LaterReview): Promise<StoredFinding[]> {
  const { report, base } = review;
  const earlier = pairWithPrevious(previous, report.findings);
  const ids = new IdPool(previous.map(({ id }) => id));
  const current = report.findings.map((finding): StoredFinding => {
    const known = earlier.get(finding);
    // A person's decision holds: a dismissal, or the reopening of what a model flagged.
    const isDecided =
      known?.status === 'dismissed' || (known?.status === 'open' && finding.status === 'false-positive');
    const decision = isDecided ? { status: known.status, reason: known.reason } : {};
    const { id = ids.take(finding.fingerprint), posted = false, commentId, thread = 'open' } = known ?? {};
    return { ...finding, ...decision, id, base, present: true, posted, commentId, thread };
  });

  const matched = new Set(earlier.values());
  const absent = await judgeAbsent(
    previous.filter((finding) => !matched.has(finding)),
    review,
  );
  return [...current, ...absent].sort(worstFirst);
}

/** Pairs each new finding with the earlier one that it continues: first within its file, then across a move. */
function pairWithPrevious(
  previous: readonly StoredFinding[],
  current: readonly Finding[],
): Map<Finding, StoredFinding> {
  const pairs = new Map<Finding, StoredFinding>();
  const taken = new Set<StoredFinding>();
  const inFile = ({ fingerprint, file }: Finding): string => `${fingerprint} ${file}`;
  const anywhere = ({ fingerprint }: Finding): string => fingerprint;
  for (const keyOf of [inFile, anywhere]) {
    const candidates = groupBy(
      previous.filter((finding) => !taken.has(finding)),
      keyOf,
    );
    for (const [key, group] of groupBy(
      current.filter((finding) => !pairs.has(finding)),
      keyOf,
    )) {
      for (const [now, before] of rankPairs(group, candidates.get(key) ?? [])) {
        if (pairs.has(now) || taken.has(before)) continue;
        pairs.set(now, before);
        taken.add(before);
      }
    }
  }
  return pairs;
}

function rankPairs(current: readonly Finding[], previous: readonly StoredFinding[]): [Finding, StoredFinding][] {
  if (current.length * previous.length > MOST_COMPARED ** 2) {
    return current.flatMap((now, index): [Finding, StoredFinding][] =>
      previous[index] ? [[now, previous[index]]] : [],
    );
  }
  const scored = current.flatMap((now) =>
    previous.map((before) => ({
      now,
      before,
      shared:
        now.neighbours.filter((hash) => before.neighbours.includes(hash)).length +
        Number(now.description === before.description),
    })),
  );
  return scored
    .sort((a, b) => Number(b.before.present) - Number(a.before.present) || b.shared - a.shared)
    .map(({ now, before }) => [now, before]);
}
