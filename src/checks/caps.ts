// A sandbox process runs one check at a time, so code deep in a rule can record a cap here without a context.

import type { Cap } from '../core/coverage.ts';

const reached = new Map<string, Cap>();

/** Records that a limit cut the search of `rule` short. `rule` may be a prefix, such as `hooks`. */
export function reportCap(rule: string, text: string): void {
  reached.set(`${rule} ${text}`, { rule, text });
}

/** The first `most` items. If there are more, the cap is recorded. */
export function withinCap<T>(items: readonly T[], most: number, rule: string, text: string): T[] {
  if (items.length > most) reportCap(rule, text);
  return items.slice(0, most);
}

/** The caps that were reached since the last call. */
export function takeCaps(): Cap[] {
  const caps = [...reached.values()];
  reached.clear();
  return caps;
}
