import { commitFiles, uncommittedPaths } from '../../adapters/git/commit-files.ts';
import type { Git } from '../../adapters/git/run.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import { isOnDisk, isOutOfReach, writeFiles } from '../../adapters/git/write-files.ts';
import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import type { Model, Usage } from '../../adapters/models/model.ts';
import type { Change } from '../../core/change.ts';
import type { Finding, Fix } from '../../core/finding.ts';
import { counts } from '../../core/finding.ts';
import { cachedTokensUsed, type FixProgress, type Report, tokensUsed } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { decodeText } from '../../core/text.ts';
import { nameFiles, plural } from '../../core/words.ts';
import { commitSubject, runFixLoop } from '../fix/loop.ts';
import { memoryAfterFixes } from '../fix/memory.ts';
import { applyProposals, filesOf, type Proposal } from '../fix/proposal.ts';
import { proposeFixes } from '../fix/propose.ts';
import type { FixContext } from '../fix/verify.ts';
import type { ModelMemory } from '../model/memory.ts';

export interface Reviewed {
  change: Change;
  report: Report;
}

interface LocalLoop extends Omit<FixContext, 'head' | 'repository'> {
  git: Git;
  /** For all the edits together. */
  tokenLimit: number;
  /** The file that `--config` names, from the top of the checkout. */
  configPath?: string;
  approve(proposal: Proposal, head: Snapshot): Promise<boolean>;
  reviewAgain(memory: ModelMemory | undefined): Promise<Reviewed>;
}

/** Fixes, commits and reviews again, until the review is clean, blocked, or waits for the user. */
export async function fixLocally(
  first: Reviewed,
  start: FixProgress,
  loop: LocalLoop,
): Promise<{ report: Report; progress: FixProgress }> {
  let { change } = first;
  let offered: Proposal[] = [];
  const notes: string[] = [];
  const budget = new TokenBudget(loop.tokenLimit);
  let cachedByEdits = 0;
  const onUsage = ({ cached }: Usage): void => {
    cachedByEdits += cached;
  };
  const metered = loop.model && withMeter(loop.model, budget);
  const model: Model | undefined = metered && { ...metered, ask: (request) => metered.ask({ ...request, onUsage }) };
  const earlierChecks: Report['checks'] = [];
  const isProtected = async (path: string): Promise<boolean> =>
    path.toLowerCase() === loop.configPath?.toLowerCase() || isOutOfReach(loop.git, path);
  const { end, report, progress } = await runFixLoop(first.report, start, async (report, { iteration }) => {
    const dirty = await uncommittedPaths(loop.git);
    const refused = new Set(
      report.findings.filter((finding) => counts(finding) && dirty.has(finding.file)).map(({ file }) => file),
    );
    const drafted = await proposeFixes(
      report.findings.filter(({ file }) => !refused.has(file)),
      { ...loop, model, head: change.head, repository: { change, isProtected } },
    );
    for (const path of drafted.flatMap(filesOf)) if (dirty.has(path)) refused.add(path);
    const proposals = drafted.filter((proposal) => !filesOf(proposal).some((path) => dirty.has(path)));
    const approved: Proposal[] = [];
    for (const proposal of proposals)
      if (!proposal.needsApproval || (await loop.approve(proposal, change.head))) approved.push(proposal);

    const applied = await commitProposals(loop.git, change, approved, commitSubject(iteration));
    if (applied.length > 0) {
      notes.push(`Committed ${plural(applied.length, 'fix', 'fixes')} as "${commitSubject(iteration)}".`);
      earlierChecks.push(...report.checks);
      const next = await loop.reviewAgain(memoryAfterFixes(report, applied));
      change = next.change;
      return next.report;
    }
    offered = proposals.filter((proposal) => !approved.includes(proposal));
    for (const file of refused)
      notes.push(`Refused to fix \`${file}\`: it has uncommitted work. Commit or stash that first.`);
    if (offered.length > 0)
      notes.push(
        `${plural(offered.length, 'fix awaits', 'fixes await')} approval. Run --fix in a terminal to approve.`,
      );
    for (const proposal of offered.filter((proposal) => !ownFix(proposal)))
      notes.push(`The fix for \`${proposal.finding.id}\` changes ${nameFiles(filesOf(proposal))}.`);
    return offered.length > 0 || refused.size > 0 ? undefined : report;
  });

  if (end === 'refused' && report.verdict !== 'blocked')
    notes.push('The fix loop stopped, as it fixes only from a finished review.');
  if (end === 'blocked' && !loop.model)
    notes.push("With no model, only the rules' own fixes are applied. Mend the rest by hand.");
  const findings = report.findings.map((finding) => withOffer(finding, offered));
  const spent = {
    fixLoopTokens: tokensUsed({ checks: earlierChecks }) + budget.used,
    fixLoopCachedTokens: cachedTokensUsed({ checks: earlierChecks }) + cachedByEdits,
  };
  return { report: { ...report, ...spent, findings, notes: [...report.notes, ...notes] }, progress };
}

function withOffer(finding: Finding, offered: readonly Proposal[]): Finding {
  const offer = offered.find((proposal) => proposal.finding === finding);
  const fix = offer && ownFix(offer);
  return fix ? { ...finding, fix } : finding;
}

/** A report's `fix` is a whole fix in the finding's own file, so no other proposal can be given as one. */
function ownFix({ finding, fixes: [fix, ...others] }: Proposal): Fix | undefined {
  if (fix?.file !== finding.file || others.length > 0) return undefined;
  return { line: fix.line, endLine: fix.endLine, lines: fix.lines };
}

async function commitProposals(
  git: Git,
  change: Change,
  proposals: readonly Proposal[],
  subject: string,
): Promise<Proposal[]> {
  // Asked again, as the model or the user may have taken a while.
  const dirty = await uncommittedPaths(git);
  const disk = workTreeSnapshot(git);
  const existing = new Map<string, Uint8Array>();
  const created = new Map<string, Uint8Array>();
  for (const { file, isNew } of proposals.flatMap(({ fixes }) => fixes).filter(({ file }) => !dirty.has(file))) {
    if (isNew) {
      if (!(await isOnDisk(git, file)) && !(await isOutOfReach(git, file))) created.set(file, new Uint8Array());
      continue;
    }
    // From disk, where git's filters may have given the file other line ends than its blob has.
    const onDisk = await disk.bytes(file);
    if (onDisk && decodeText(onDisk).text === (await change.head.text(file))) existing.set(file, onDisk);
  }
  const { applied, files } = applyProposals(proposals, new Map([...existing, ...created]));
  const isUnchanged = ([path, bytes]: [string, Uint8Array]): boolean =>
    Buffer.compare(bytes, existing.get(path) ?? new Uint8Array()) === 0;
  if ([...files].every(isUnchanged)) return [];
  await writeFiles(git, files, existing);
  await commitFiles(git, [...files.keys()], subject);
  return applied;
}
