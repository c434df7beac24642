import type { Command } from 'commander';
import type { RangeFlags } from '../../adapters/git/local-range.ts';
import { ALL_BUT_CPP, isCpp } from '../../checks/syringe/paths.ts';
import type { SyringeFlags } from '../../checks/syringe/settings.ts';
import { oneLine } from '../../render/escape.ts';
import type { ReportFormat } from '../options.ts';
import { addRangeOptions, addReportOptions, withExitCode } from '../options.ts';

interface CheckHooksFlags extends RangeFlags, SyringeFlags {
  config?: string;
  format: ReportFormat;
}

export function addCheckHooksCommand(program: Command): void {
  addReportOptions(addRangeOptions(program.command('check-hooks')))
    .description('check the Syringe hooks that a change adds or modifies')
    .option(
      '--reference <file>',
      "another extension's hooks: a log, .cpp, .inj, DLL or checkout (repeatable)",
      (file, files: string[] = []) => [...files, file],
    )
    .option('--exe <file>', "the game's executable, for the rules that read machine code")
    .option('--ida <url>', 'an IDA MCP server that has gamemd.exe loaded, instead')
    .action(withExitCode(run));
}

async function run(flags: CheckHooksFlags): Promise<number> {
  const sandbox = new (await import('../../review/sandbox/sandbox.ts')).Sandbox().warm(1);
  try {
    const [{ syringeCheck }, { readSyringeSettings }, local, engine, { printReport }] = await Promise.all([
      import('../../checks/syringe/index.ts'),
      import('../../checks/syringe/settings.ts'),
      import('../../review/local/change.ts'),
      import('../../review/engine.ts'),
      import('../print.ts'),
    ]);
    const syringe = { ...readSyringeSettings(process.env, flags), isAsked: true };
    const { change, config, heading } = await local.loadLocalChange(flags, ALL_BUT_CPP);
    if (flags.format === 'text') process.stdout.write(`${oneLine(heading)}\n\n`);

    // The user named this check, so it runs even if the config turns it off. It gets only the C++ files.
    const files = change.files.filter(({ path }) => isCpp(path));
    const report = await engine.reviewChange(
      { ...change, files },
      {
        config: { ...config, checks: {} },
        sandbox,
        settings: { syringe },
        checks: [{ ...syringeCheck, skipReason: () => undefined }],
      },
    );
    return printReport(report, flags.format);
  } finally {
    sandbox.close();
  }
}
