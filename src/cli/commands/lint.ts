import { type Command, InvalidArgumentError } from 'commander';
import { LINTERS, type Linter } from '../../checks/agents/linters.ts';
import { EXIT, VERDICT_EXIT } from '../exit-codes.ts';
import {
  addReportOptions,
  addSuppressionOptions,
  type ReportFormat,
  type SuppressionFlags,
  withExitCode,
} from '../options.ts';

interface LintFlags extends SuppressionFlags {
  config?: string;
  format: ReportFormat;
  focus?: Linter;
  verbose?: boolean;
  apply?: boolean;
  fix?: boolean;
}

export function addLintCommand(program: Command): void {
  const lint = program
    .command('lint')
    .alias('enhance')
    .argument('[path]', 'a folder or a file', '.')
    .option('--focus <linter>', `run one of ${LINTERS.join(', ')}`, parseLinter)
    .option('--verbose', 'also list findings of LOW certainty')
    .option('--apply', 'write the fixes of HIGH certainty')
    .option('--fix', 'the same as --apply');
  addSuppressionOptions(addReportOptions(lint))
    .description('lint skills, agents, hooks, plugins and other agent files; needs no git')
    .action(withExitCode(run));
}

function parseLinter(name: string): Linter {
  const linter = LINTERS.find((known) => known === name.toLowerCase().replace(/^claude-memory$/, 'claudemd'));
  if (!linter) throw new InvalidArgumentError(`Valid: ${LINTERS.join(', ')}, claude-memory.`);
  return linter;
}

async function run(path: string, flags: LintFlags): Promise<number> {
  const { Sandbox } = await import('../../review/sandbox/sandbox.ts');
  // The sandbox starts first, so that its process loads while this one does.
  const sandbox = new Sandbox().warm(1);
  try {
    const { findTarget } = await import('../../features/lint/target.ts');
    const { lintTarget } = await import('../../features/lint/run.ts');
    const render = await import('../../features/lint/render.ts');
    const { loadLocalConfig } = await import('../../review/local/config.ts');
    const { withLearning } = await import('../../review/suppression/learned-store.ts');
    const { manageLearned } = await import('../learning.ts');
    const { printReport, terminalPaint } = await import('../print.ts');
    const target = findTarget(path);
    if (await manageLearned(target.root, flags)) return EXIT.pass;
    const config = await loadLocalConfig(target.root, flags.config);
    const report = await withLearning(target.root, flags, (suppression) =>
      lintTarget(target, { config, sandbox, suppression, focus: flags.focus, apply: flags.apply || flags.fix }),
    );

    if (flags.format === 'text') process.stdout.write(render.renderLintText(report, flags, terminalPaint()));
    else if (flags.format === 'markdown') process.stdout.write(render.renderLintMarkdown(report));
    else await printReport(flags.verbose ? report : render.withoutLow(report), flags.format);
    return VERDICT_EXIT[report.verdict];
  } finally {
    sandbox.close();
  }
}
