import type { Change, ChangedFile } from '../../../core/change.ts';
import type { CheckContext } from '../../../core/check.ts';
import { groupBy } from '../../../core/collections.ts';
import { applyFix, type Diagnostic } from '../../../core/finding.ts';
import { findIntroduced, type Inspect } from '../../introduced.ts';
import { stillParses } from '../parses.ts';

// Verifying a fix analyses the whole file again, so their number is capped.
const MAX_FIXES_PER_FILE = 20;

/** Like `findIntroduced`, but keeps a fix only if the file still parses, its finding is gone and none is new. */
export async function findWithVerifiedFixes(
  change: Change,
  context: CheckContext,
  files: readonly ChangedFile[],
  inspect: Inspect,
): Promise<Diagnostic[]> {
  const diagnostics = await findIntroduced(change, context, files, inspect);
  const withFix = diagnostics.filter(({ fix }) => fix);
  const fixable = groupBy(withFix, ({ file }) => file);
  const toVerify = change.files.filter(({ path }) => fixable.has(path));
  const verdicts = await context.eachFile(toVerify, async ({ path }) => {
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
