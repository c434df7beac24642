import type { Change } from '../../core/change.ts';
import type { CheckContext } from '../../core/check.ts';
import { groupBy } from '../../core/collections.ts';
import { applyFix, type Diagnostic } from '../../core/finding.ts';
import type { Inspect } from '../introduced.ts';
import { stillParses } from './parses.ts';

// Each costs a new analysis of the file.
const MAX_FIXES_PER_FILE = 20;

/** Keeps a fix only if the file still parses with it, its finding is gone, and no other has come. */
export async function withVerifiedFixes(
  diagnostics: readonly Diagnostic[],
  change: Change,
  context: CheckContext,
  inspect: Inspect,
): Promise<Diagnostic[]> {
  const fixable = groupBy(
    diagnostics.filter(({ fix }) => fix),
    ({ file }) => file,
  );
  const files = change.files.filter(({ path }) => fixable.has(path));
  const verdicts = await context.eachFile(files, async ({ path }) => {
    const text = (await change.head.text(path)) ?? '';
    const before = await inspect(text, path);
    const holds: boolean[] = [];
    for (const { fix, rule } of fixable.get(path)?.slice(0, MAX_FIXES_PER_FILE) ?? []) {
      const fixed = fix ? applyFix(text, fix) : text;
      const after = await inspect(fixed, path);
      const count = (found: Diagnostic[]): number => found.filter((other) => other.rule === rule).length;
      holds.push(count(after) < count(before) && after.length < before.length && stillParses(path, fixed, text));
    }
    return holds;
  });
  const verified = new Set(
    [...fixable].flatMap(([path, found]) => found.filter((_, index) => verdicts.get(path)?.[index])),
  );
  return diagnostics.map((diagnostic) => (verified.has(diagnostic) ? diagnostic : { ...diagnostic, fix: undefined }));
}
