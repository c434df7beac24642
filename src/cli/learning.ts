import { oneLine } from '../render/escape.ts';
import { LearnedStore } from '../review/suppression/learned-store.ts';
import type { ReportFormat, SuppressionFlags } from './options.ts';

/** Carries out `--export-learned` and `--reset-learned`, in that order. If either was given, nothing else is to run. */
export async function manageLearned(
  project: string,
  flags: SuppressionFlags & { format: ReportFormat },
): Promise<boolean> {
  const store = new LearnedStore(project);
  if (flags.exportLearned) process.stdout.write(store.document(await store.load()));
  if (flags.resetLearned) await store.reset();
  if (flags.resetLearned && !flags.exportLearned) {
    process.stdout.write(
      flags.format === 'json' ? store.document([]) : `Forgot what was learned for ${oneLine(project)}.\n`,
    );
  }
  return Boolean(flags.exportLearned || flags.resetLearned);
}
