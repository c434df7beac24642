import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { readHistory } from '../../adapters/git/history.ts';
import { readWorkTreeChange } from '../../adapters/git/work-tree.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { readTokenLimits } from '../../adapters/models/settings.ts';
import type { Change } from '../../core/change.ts';
import { UserError } from '../../core/errors.ts';
import { type Report, withVerdict } from '../../core/report.ts';
import { type ReviewOptions, reviewChange } from '../../review/engine.ts';
import type { Reviewed } from '../../review/fix/in-checkout.ts';
import { findingsDigest, NO_PROGRESS } from '../../review/fix/loop.ts';
import type { ModelMemory } from '../../review/model/memory.ts';
import { memoryOf } from '../../review/model/memory.ts';
import { BlockStore } from '../../review/saved-block.ts';
import type { LocalChange } from '../local-change.ts';
import { type DecisionFlags, decideBlock } from './decide.ts';

/** A review on the command line: the engine, then the fix loop if asked, and the decision on a block. */
export async function reviewLocally(
  { git, config, change }: LocalChange,
  flags: DecisionFlags & { fix?: boolean },
  options: Omit<ReviewOptions, 'config' | 'models'>,
): Promise<Report> {
  if (flags.fix && change.headSha && change.headSha !== (await git.commit('HEAD'))) {
    throw new UserError(
      '--fix commits on top of HEAD, so it cannot review another revision. Check that one out first.',
    );
  }
  const [model, store] = await Promise.all([modelFromEnv(process.env), BlockStore.of(git)]);
  const tokenLimit = readTokenLimits(process.env).perReview;
  const saved = await store.load();
  const { baseSha } = change;

  const review = async (current: Change, memory: ModelMemory | undefined): Promise<Reviewed> => {
    const history = async () => (baseSha ? readHistory(git, baseSha) : []);
    // Guidance comes from the base, so that a change cannot instruct its own reviewers.
    const models = { model, tokenLimit, memory, history, guidance: current.base };
    return { change: current, report: await reviewChange(current, { ...options, config, models }) };
  };
  const reviewAgain = async (memory: ModelMemory | undefined): Promise<Reviewed> => {
    const headSha = change.headSha && (await git.commit('HEAD'));
    const current = headSha
      ? readCommitChange({ git }, { baseSha, headSha }, config.ignore)
      : readWorkTreeChange(git, baseSha, config.ignore);
    return review(await current, memory);
  };

  let { report } = await review(change, saved?.memory);
  // A fix loop's block lasts as long as the findings that it could not mend.
  const isStillStuck = saved && saved.block.cause !== 'flags' && saved.progress.findings === findingsDigest(report);
  let progress = saved && (isStillStuck || saved.block.cause === 'flags') ? saved.progress : NO_PROGRESS;
  if (isStillStuck) report = withVerdict({ ...report, block: report.block ?? saved.block });
  report = await decideBlock(report, flags, git);

  if (flags.fix && !report.ruling && report.verdict !== 'blocked') {
    const [{ fixLocally }, { isApproved }] = await Promise.all([
      import('../../review/fix/in-checkout.ts'),
      import('./approve.ts'),
    ]);
    const fixer = {
      git,
      config,
      reviewAgain,
      approve: isApproved,
      sandbox: options.sandbox,
      model: model && withMeter(model, new TokenBudget(tokenLimit)),
    };
    ({ report, progress } = await fixLocally({ change, report }, progress, fixer));
    report = await decideBlock(report, flags, git);
  }

  // A look at nothing, as after `git stash`, must not cost a saved review its findings.
  if (change.files.length === 0 && !report.ruling && report.block) return report;
  if (report.verdict === 'blocked' && report.block)
    await store.save({ block: report.block, memory: memoryOf(report), progress });
  else if (saved) await store.clear();
  return report;
}
