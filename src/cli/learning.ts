import { messageOf } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { oneLine } from '../render/escape.ts';
import { LearnedStore } from '../review/suppression/learned-store.ts';
import type { SuppressionOptions } from '../review/suppression/suppress.ts';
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

/** Runs a review with what the project has learned, and keeps what it adds. A fault of the store costs only a note. */
export async function withLearning(
  project: string,
  { learn }: SuppressionFlags,
  review: (suppression: SuppressionOptions) => Promise<Report>,
): Promise<Report> {
  const store = new LearnedStore(project);
  const notes: string[] = [];
  const learned = await store.load().catch((error: unknown) => void notes.push(messageOf(error)));
  const report = await review({ learned, learn });
  if (learned && report.newlyLearned?.length) {
    await store
      .add(report.newlyLearned)
      .catch((error: unknown) => notes.push(`What was learned could not be kept: ${messageOf(error)}`));
  }
  return { ...report, notes: [...report.notes, ...notes] };
}
