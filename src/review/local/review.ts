import { relative, resolve, sep } from 'node:path';
import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { userName } from '../../adapters/git/commit-files.ts';
import { readCommitMessages, readHistory } from '../../adapters/git/history.ts';
import { readWorkTreeChange } from '../../adapters/git/work-tree.ts';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { readTokenLimits } from '../../adapters/models/settings.ts';
import type { Change } from '../../core/change.ts';
import { UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { type Block, type Report, withVerdict } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { isReason } from '../../core/words.ts';
import { type ReviewOptions, reviewChange } from '../engine.ts';
import { findingsDigest, NO_PROGRESS } from '../fix/loop.ts';
import type { Proposal } from '../fix/proposal.ts';
import type { ModelMemory } from '../model/memory.ts';
import { memoryOf } from '../model/memory.ts';
import { treatAsOpen, withRuling } from '../rulings.ts';
import { BlockStore, type SavedDecision } from './block-store.ts';
import type { LocalChange } from './change.ts';
import type { Reviewed } from './fix.ts';

export interface Decision {
  onBlocked?: 'treat-as-open' | 'override' | 'abort';
  reason?: string;
}

export interface LocalReviewOptions extends Omit<ReviewOptions, 'config' | 'models'> {
  fix?: boolean;
  /** From the flags. It replaces an earlier decision on the same change. */
  decision: Decision;
  /** Asked only if neither the flags nor an earlier decision settle a block. */
  decide(blocked: Report): Promise<Decision>;
  approve(proposal: Proposal, head: Snapshot): Promise<boolean>;
}

/** A review on the command line: the engine, then the fix loop if asked, and the decision on a block. */
export async function reviewLocally(
  { git, config, flags, change }: LocalChange,
  options: LocalReviewOptions,
): Promise<Report> {
  if (options.fix && change.headSha && change.headSha !== (await git.commit('HEAD'))) {
    throw new UserError(
      '--fix commits on top of HEAD, so it cannot review another revision. Check that one out first.',
    );
  }
  const store = new BlockStore(git, flags);
  const [model, saved] = await Promise.all([modelFromEnv(process.env), store.load(change)]);
  const tokenLimit = readTokenLimits(process.env).perReview;
  const { baseSha } = change;
  const commits = model && (await readCommitMessages(git, baseSha, change.headSha ?? 'HEAD'));
  let latest = change;
  // Reviewing an empty change, as after `git stash`, must not erase a saved review's findings.
  const isEmpty = change.files.length === 0;

  const review = async (current: Change, memory: ModelMemory | undefined): Promise<Reviewed> => {
    const history = async () => (baseSha ? readHistory(git, baseSha) : []);
    // Guidance comes from the base, so that a change cannot instruct its own reviewers.
    const models = { model, tokenLimit, memory, history, commits, guidance: current.base };
    return { change: current, report: await reviewChange(current, { ...options, config, models }) };
  };
  const reviewAgain = async (memory: ModelMemory | undefined): Promise<Reviewed> => {
    const headSha = change.headSha && (await git.commit('HEAD'));
    const current = headSha
      ? readCommitChange({ git }, { baseSha, headSha }, config.ignore)
      : readWorkTreeChange(git, baseSha, config.ignore);
    latest = await current;
    return review(latest, memory);
  };

  let { report } = await review(change, saved?.memory);
  // A fix loop's block lasts as long as the findings that it could not mend.
  const isStillStuck = saved && saved.block.cause !== 'flags' && saved.progress.findings === findingsDigest(report);
  let progress = saved && (isStillStuck || saved.block.cause === 'flags') ? saved.progress : NO_PROGRESS;
  if (isStillStuck) report = withVerdict({ ...report, block: report.block ?? saved.block });

  const settle = async (current: Report, earlier?: SavedDecision): Promise<Report> => {
    const { block } = current;
    if (current.verdict !== 'blocked' || !block) return current;
    const accept = async (given: Decision) => toSaved(given, block, await userName(git));
    const decision = (await accept(options.decision)) ?? earlier ?? (await accept(await options.decide(current)));
    if (!isEmpty)
      await store.save(latest, {
        block,
        memory: memoryOf(current),
        progress,
        decision: decision && { ...decision, depth: config.depth },
      });
    // All empty changes are alike, so a decision that was kept for one would hold for every later one.
    else if (decision) await store.clear();
    return decision ? withDecision(current, decision) : withHowToDecide(current, block);
  };
  if (report.verdict !== 'blocked' && !isEmpty) await store.clear();
  // A review of another depth reads anew, and nobody has decided on what it finds or fails to read.
  report = await settle(report, saved?.decision?.depth === config.depth ? saved.decision : undefined);

  if (options.fix && !report.ruling && report.verdict !== 'blocked') {
    const { fixLocally } = await import('./fix.ts');
    const configPath = flags.config && relative(git.dir, resolve(flags.config)).replaceAll(sep, '/');
    const fixer = { ...options, git, config, configPath, reviewAgain, model, tokenLimit };
    ({ report, progress } = await fixLocally({ change, report }, progress, fixer));
    report = await settle(report);
  }
  return report;
}

/** The user's answer, if it is one that decides this block. */
function toSaved({ onBlocked: kind, reason = '' }: Decision, block: Block, by: string): SavedDecision | undefined {
  if (!kind || (kind === 'treat-as-open' && block.cause !== 'flags') || (kind === 'override' && !isReason(reason)))
    return undefined;
  return { kind, by, reason: redact(reason) };
}

function withDecision(report: Report, { kind, by, reason }: SavedDecision): Report {
  return kind === 'treat-as-open' ? treatAsOpen(report, by) : withRuling(report, { kind, by, reason });
}

function withHowToDecide(report: Report, { cause }: Block): Report {
  const choices = cause === 'flags' ? 'treat-as-open, override or abort' : 'override or abort';
  return {
    ...report,
    notes: [...report.notes, `This review is saved. Decide it with --on-blocked ${choices}; no model is asked again.`],
  };
}
