import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { userName } from '../../adapters/git/commit-files.ts';
import { readHistory } from '../../adapters/git/history.ts';
import type { Git } from '../../adapters/git/run.ts';
import { readWorkTreeChange } from '../../adapters/git/work-tree.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { readTokenLimits } from '../../adapters/models/settings.ts';
import type { Change } from '../../core/change.ts';
import { UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { type Report, withVerdict } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { isReason } from '../../core/words.ts';
import { type ReviewOptions, reviewChange } from '../engine.ts';
import { findingsDigest, NO_PROGRESS } from '../fix/loop.ts';
import type { Proposal } from '../fix/propose.ts';
import type { ModelMemory } from '../model/memory.ts';
import { memoryOf } from '../model/memory.ts';
import { treatAsOpen, withRuling } from '../rulings.ts';
import { BlockStore } from './block-store.ts';
import type { LocalChange } from './change.ts';
import type { Reviewed } from './fix.ts';

export interface Decision {
  onBlocked?: 'treat-as-open' | 'override' | 'abort';
  reason?: string;
}

export interface LocalReviewOptions extends Omit<ReviewOptions, 'config' | 'models'> {
  fix?: boolean;
  decide(blocked: Report): Promise<Decision>;
  approve(proposal: Proposal, head: Snapshot): Promise<boolean>;
}

/** A review on the command line: the engine, then the fix loop if asked, and the decision on a block. */
export async function reviewLocally(
  { git, config, change }: LocalChange,
  options: LocalReviewOptions,
): Promise<Report> {
  if (options.fix && change.headSha && change.headSha !== (await git.commit('HEAD'))) {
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
  report = await decideBlock(report, options, git);

  if (options.fix && !report.ruling && report.verdict !== 'blocked') {
    const { fixLocally } = await import('./fix.ts');
    const fixer = {
      ...options,
      git,
      config,
      reviewAgain,
      model: model && withMeter(model, new TokenBudget(tokenLimit)),
    };
    ({ report, progress } = await fixLocally({ change, report }, progress, fixer));
    report = await decideBlock(report, options, git);
  }

  // Reviewing an empty change, as after `git stash`, must not erase a saved review's findings.
  if (change.files.length === 0 && !report.ruling && report.block) return report;
  if (report.verdict === 'blocked' && report.block)
    await store.save({ block: report.block, memory: memoryOf(report), progress });
  else if (saved) await store.clear();
  return report;
}

/** Applies the user's decision. Without one, the review stays blocked. */
async function decideBlock(report: Report, options: LocalReviewOptions, git: Git): Promise<Report> {
  if (report.verdict !== 'blocked') return report;
  const { onBlocked, reason = '' } = await options.decide(report);
  const by = await userName(git);
  if (onBlocked === 'treat-as-open' && report.block?.cause === 'flags') return treatAsOpen(report, by);
  if (onBlocked === 'abort' || (onBlocked === 'override' && isReason(reason))) {
    return withRuling(report, { kind: onBlocked, by, reason: redact(reason) });
  }
  const choices = report.block?.cause === 'flags' ? 'treat-as-open, override or abort' : 'override or abort';
  return {
    ...report,
    notes: [...report.notes, `This review is saved. Decide it with --on-blocked ${choices}; no model is asked again.`],
  };
}
