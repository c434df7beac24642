import type { Linter } from '../../checks/agents/linters.ts';
import { Sandbox } from '../../review/sandbox/sandbox.ts';
import { EXIT, VERDICT_EXIT } from '../exit-codes.ts';
import type { ReportFormat, SuppressionFlags } from '../options.ts';

interface LintFlags extends SuppressionFlags {
  config?: string;
  format: ReportFormat;
  focus?: Linter;
  verbose?: boolean;
  apply?: boolean;
  fix?: boolean;
}

export async function run(path: string, flags: LintFlags): Promise<number> {
  // The sandbox starts first, so that its process loads while this one does.
  const sandbox = new Sandbox().warm(1);
  try {
    const [{ findTarget }, { lintTarget }, { loadLocalConfig }, { manageLearned }, { withLearning }, print, render] =
      await Promise.all([
        import('../../features/lint/target.ts'),
        import('../../features/lint/run.ts'),
        import('../../review/local/config.ts'),
        import('../learning.ts'),
        import('../../review/suppression/learned-store.ts'),
        import('../print.ts'),
        import('../../features/lint/render.ts'),
      ]);
    const target = findTarget(path);
    if (await manageLearned(target.root, flags)) return EXIT.pass;
    const config = await loadLocalConfig(target.root, flags.config);
    const report = await withLearning(target.root, flags, (suppression) =>
      lintTarget(target, { config, sandbox, suppression, focus: flags.focus, apply: flags.apply || flags.fix }),
    );

    if (flags.format === 'text') process.stdout.write(render.renderLintText(report, flags, print.terminalPaint()));
    else if (flags.format === 'markdown') process.stdout.write(render.renderLintMarkdown(report));
    else await print.printReport(flags.verbose ? report : render.withoutLow(report), flags.format);
    return VERDICT_EXIT[report.verdict];
  } finally {
    sandbox.close();
  }
}
