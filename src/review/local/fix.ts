import { applyFixes } from '../../adapters/git/apply-fixes.ts';
import { commitFiles, uncommittedPaths } from '../../adapters/git/commit-files.ts';
import type { Git } from '../../adapters/git/run.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import type { Change } from '../../core/change.ts';
import { groupBy } from '../../core/collections.ts';
import type { Finding } from '../../core/finding.ts';
import { counts } from '../../core/finding.ts';
import type { FixProgress, Report } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { decodeText } from '../../core/text.ts';
import { plural } from '../../core/words.ts';
import { commitSubject, runFixLoop } from '../fix/loop.ts';
import { memoryAfterFixes } from '../fix/memory.ts';
import { type Proposal, proposeFixes } from '../fix/propose.ts';
import type { FixContext } from '../fix/verify.ts';
import type { ModelMemory } from '../model/memory.ts';

export interface Reviewed {
  change: Change;
  report: Report;
}

interface LocalLoop extends Omit<FixContext, 'head'> {
  git: Git;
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
  const { end, report, progress } = await runFixLoop(first.report, start, async (report, { iteration }) => {
    const dirty = await uncommittedPaths(loop.git);
    const refused = new Set(
      report.findings.filter((finding) => counts(finding) && dirty.has(finding.file)).map(({ file }) => file),
    );
    const proposals = await proposeFixes(
      report.findings.filter(({ file }) => !refused.has(file)),
      { ...loop, head: change.head },
    );
    const approved: Proposal[] = [];
    for (const proposal of proposals)
      if (!proposal.needsApproval || (await loop.approve(proposal, change.head))) approved.push(proposal);

    const applied = await commitProposals(loop.git, change, approved, commitSubject(iteration));
    if (applied.length > 0) {
      notes.push(`Committed ${plural(applied.length, 'fix', 'fixes')} as "${commitSubject(iteration)}".`);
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
    return offered.length > 0 || refused.size > 0 ? undefined : report;
  });

  if (end === 'refused' && report.verdict !== 'blocked')
    notes.push('The fix loop stopped, as it fixes only from a finished review.');
  if (end === 'blocked' && !loop.model)
    notes.push("With no model, only the rules' own fixes are applied. Mend the rest by hand.");
  const findings = report.findings.map((finding) => withOffer(finding, offered));
  return { report: { ...report, findings, notes: [...report.notes, ...notes] }, progress };
}

function withOffer(finding: Finding, offered: readonly Proposal[]): Finding {
  const offer = offered.find((proposal) => proposal.finding === finding);
  return offer ? { ...finding, fix: { line: offer.line, endLine: offer.endLine, lines: offer.lines } } : finding;
}

async function commitProposals(
  git: Git,
  change: Change,
  proposals: readonly Proposal[],
  subject: string,
): Promise<Proposal[]> {
  const applied: Proposal[] = [];
  // Asked again, as the model or the user may have taken a while.
  const dirty = await uncommittedPaths(git);
  for (const [path, inFile] of groupBy(proposals, ({ finding }) => finding.file)) {
    // From disk, where git's filters may have given the file other line ends than its blob has.
    const onDisk = dirty.has(path) ? undefined : await workTreeSnapshot(git).bytes(path);
    const isAsReviewed = onDisk && decodeText(onDisk).text === (await change.head.text(path));
    if (isAsReviewed) applied.push(...(await applyFixes(git.dir, path, onDisk, inFile)));
  }
  if (applied.length > 0) await commitFiles(git, [...new Set(applied.map(({ finding }) => finding.file))], subject);
  return applied;
}
