import { type ChangedFile, reviewedFiles } from '../../../../core/change.ts';
import { plural } from '../../../../core/words.ts';
import { isTestPath, isToolingPath, languageOf } from '../../languages.ts';
import { type CodeRule, defineRule, type WholeChange } from '../../rule.ts';
import { isMigrationPath } from '../../sql/migrations.ts';

const growthOf = ({ hunks }: ChangedFile): number =>
  hunks.reduce((sum, { headCount, baseCount }) => sum + headCount - baseCount, 0);

const MANY_LINES = 200;
const GROWN = { 'cart.py': 'step()\n'.repeat(MANY_LINES) };
const TEST = { 'test_cart.py': 'import cart\n' };

export const untestedChange = defineRule<CodeRule<WholeChange>>({
  id: 'test-coverage/untested-change',
  severity: 'low',
  confidence: 'high',
  summary: 'The source grew much, and no test changed',
  explanation: `One note for the whole change, from ${MANY_LINES} more lines of source, and only in a repository that has tests in that language.`,
  samples: {
    failing: [{ base: TEST, head: { ...TEST, ...GROWN }, line: 1 }],
    passing: [
      { base: TEST, head: { ...GROWN, 'test_cart.py': 'import cart\nassert cart.total() == 0\n' } },
      { head: GROWN },
    ],
  },

  async find({ change }) {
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
      {
        file: largest.path,
        line: largest.hunks.find(({ headCount }) => headCount > 0)?.headStart ?? 1,
        identity: 'the whole change',
        description: `The source grew by ${plural(growth, 'line')}, most of all in this file, and no test changed.`,
        suggestion: 'Add a test of the new behaviour.',
      },
    ];
  },
});
