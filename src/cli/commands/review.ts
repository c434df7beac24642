import type { RangeFlags } from '../../git/local-range.ts';
import { oneLine } from '../../render/escape.ts';
import { Sandbox } from '../../review/sandbox/sandbox.ts';
import { EXIT } from '../exit-codes.ts';
import type { ReportFormat } from '../options.ts';

interface ReviewFlags extends RangeFlags {
  config?: string;
  format: ReportFormat;
}

export async function run(flags: ReviewFlags): Promise<number> {
  // The sandbox starts first, so that its processes load while this one does.
  const sandbox = new Sandbox().warm(2);
  try {
    const [{ loadLocalChange }, { reviewChange }, { printReport }] = await Promise.all([
      import('../local-change.ts'),
      import('../../review/engine.ts'),
      import('../print.ts'),
    ]);
    const { change, config, heading } = await loadLocalChange(flags);
    const isEmpty = change.files.length === 0;
    if (flags.format === 'text') {
      process.stdout.write(`${oneLine(heading)}\n${isEmpty ? '' : '\n'}`);
      if (isEmpty) return EXIT.pass;
    }
    const report = await reviewChange(change, { config, sandbox });
    return printReport(isEmpty ? { ...report, notes: [heading] } : report, flags.format);
  } finally {
    sandbox.close();
  }
}
