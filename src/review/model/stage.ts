import type { Change } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Diagnostic } from '../../core/finding.ts';
import type { CheckOutcome } from '../../core/report.ts';
import type { FindClosed, ModelOptions } from './options.ts';
import { allPasses, passId, passSkipReason } from './passes.ts';
import type { ModelReview } from './review.ts';

type Stage = Omit<ModelReview, 'memory'> & Partial<Pick<ModelReview, 'memory'>>;

/** Chooses the passes, and names each that is skipped. The rest of the model code loads only if there is work for it. */
export async function modelStage(
  change: Change,
  config: Config,
  known: Diagnostic[],
  options: ModelOptions,
  findClosed: FindClosed,
): Promise<Stage> {
  const paths = change.files.filter(({ exclusion }) => !exclusion).map(({ path }) => path);
  const planned = allPasses(config).map((pass) => ({
    pass,
    reason: options.model ? passSkipReason(pass, paths, config) : 'no model is set (PROOFMARK_MODEL)',
  }));
  const skipped = planned.flatMap(({ pass, reason }): CheckOutcome[] =>
    reason ? [{ id: passId(pass), status: 'skipped', reason }] : [],
  );
  const passes = planned.flatMap(({ pass, reason }) => (reason ? [] : pass));
  if (passes.length === 0 && !options.memory) return { diagnostics: known, outcomes: skipped, notes: [] };

  const review = await (await import('./review.ts')).reviewWithModels({
    change,
    config,
    passes,
    known,
    options,
    findClosed,
  });
  return { ...review, outcomes: [...review.outcomes, ...skipped] };
}
