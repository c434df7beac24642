import { type Change, type ChangedFile, reviewedFiles } from '../../../core/change.ts';
import type { Diagnostic } from '../../../core/finding.ts';
import { createDiagnostic } from '../../../core/rule.ts';
import { plural } from '../../../core/words.ts';
import { isTestPath, isToolingPath, languageOf } from '../languages.ts';
import { MANY_LINES, untestedChange } from '../rules/project.ts';
import { isMigrationPath } from '../sql/migrations.ts';

const growthOf = ({ hunks }: ChangedFile): number =>
  hunks.reduce((sum, { headCount, baseCount }) => sum + headCount - baseCount, 0);

export async function findUntestedChange(change: Change): Promise<Diagnostic[]> {
  if (change.files.some(({ path }) => isTestPath(path))) return [];
  const isSource = ({ path, exclusion }: ChangedFile): boolean =>
    !exclusion && !!languageOf(path) && !isToolingPath(path) && !isMigrationPath(path);
  // Lines that are only moved or reformatted are removed as well as added.
  const growth = change.files.filter(isSource).reduce((sum, file) => sum + growthOf(file), 0);
  const [largest] = reviewedFiles(change)
    .filter(isSource)
    .sort((a, b) => growthOf(b) - growthOf(a));
  if (growth < MANY_LINES || !largest) return [];
  const hasTests = (await change.base.paths()).some(
    (path) => isTestPath(path) && languageOf(path) === languageOf(largest.path),
  );
  if (!hasTests) return [];
  return [
    createDiagnostic(untestedChange, {
      file: largest.path,
      line: largest.hunks.find(({ headCount }) => headCount > 0)?.headStart ?? 1,
      identity: 'the whole change',
      description: `The source grew by ${plural(growth, 'line')}, most of all in this file, and no test changed.`,
      suggestion: 'Add a test of the new behaviour.',
    }),
  ];
}
