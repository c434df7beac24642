import { type Command, Option } from 'commander';
import type { RangeFlags } from '../../adapters/git/local-range.ts';
import type { Config } from '../../core/config/schema.ts';
import { UserError } from '../../core/errors.ts';
import { isReason } from '../../core/words.ts';
import { oneLine } from '../../render/escape.ts';
import type { Decision } from '../../review/local/review.ts';
import { EXIT } from '../exit-codes.ts';
import type { ReportFormat, SuppressionFlags } from '../options.ts';
import { addRangeOptions, addReportOptions, addSuppressionOptions, withExitCode } from '../options.ts';

interface ReviewFlags extends RangeFlags, Decision, SuppressionFlags {
  fix?: boolean;
  config?: string;
  depth?: Config['depth'];
  format: ReportFormat;
}

export function addReviewCommand(program: Command): void {
  addSuppressionOptions(addReportOptions(addRangeOptions(program.command('review'))))
    .description('review a change in the current repository')
    .addOption(
      new Option('--depth <depth>', "how hard a model looks, in place of the config's `depth`").choices([
        'quick',
        'thorough',
      ]),
    )
    .option('--fix', 'fix the findings, commit, and review again, up to five times')
    .addOption(
      new Option('--on-blocked <decision>', 'decide a blocked review').choices(['treat-as-open', 'override', 'abort']),
    )
    .option('--reason <text>', 'why, for --on-blocked override')
    .action(withExitCode(run));
}

async function run(flags: ReviewFlags): Promise<number> {
  if (flags.onBlocked === 'override' && !isReason(flags.reason ?? ''))
    throw new UserError('An override needs a reason: add --reason TEXT.');
  // The sandbox starts first, so that its processes load while this one does.
  const sandbox = new (await import('../../review/sandbox/sandbox.ts')).Sandbox().warm(2);
  try {
    const [
      { openCheckout },
      { loadLocalChange },
      { reviewLocally },
      { printReport },
      { readCheckSettings },
      { manageLearned },
      { withLearning },
      prompts,
    ] = await Promise.all([
      import('../../adapters/git/work-tree.ts'),
      import('../../review/local/change.ts'),
      import('../../review/local/review.ts'),
      import('../print.ts'),
      import('../../checks/registry.ts'),
      import('../learning.ts'),
      import('../../review/suppression/learned-store.ts'),
      import('../review-prompts.ts'),
    ]);
    // These flags need no range, and a shallow clone may have none to give.
    const isManaging = flags.exportLearned || flags.resetLearned;
    if (isManaging && (await manageLearned((await openCheckout(process.cwd())).dir, flags))) return EXIT.pass;
    const local = await loadLocalChange(flags);
    const { git, change, heading } = local;
    const isEmpty = change.files.length === 0;
    const isText = flags.format === 'text';
    if (isText) process.stdout.write(`${oneLine(heading)}\n${isEmpty ? '' : '\n'}`);
    const report = await withLearning(git.dir, flags, (suppression) =>
      reviewLocally(local, {
        sandbox,
        suppression,
        settings: readCheckSettings(process.env),
        fix: flags.fix,
        approve: prompts.askForApproval,
        decision: flags,
        decide: async (blocked) => (flags.onBlocked ? {} : prompts.askForDecision(blocked)),
      }),
    );
    // Even with nothing to review, a saved block stands.
    if (isEmpty && isText && !report.block) return EXIT.pass;
    const notes = isEmpty && !isText ? [heading, ...report.notes] : report.notes;
    return printReport({ ...report, notes }, flags.format, flags.showSuppressed);
  } finally {
    sandbox.close();
  }
}
