import { committedSecret } from '../../checks/secrets/rules/security/committed-secret.ts';
import { applyFix, counts, type FileFix, type Finding, isAtLeast, isByModel, worstFirst } from '../../core/finding.ts';
import { readOnlyTools } from '../model/tools.ts';
import { draftFixes } from './draft.ts';
import { collide } from './paths.ts';
import { filesOf, type Proposal } from './proposal.ts';
import { type FixContext, isSafeEdit } from './verify.ts';

const MAX_FIXES_PER_ITERATION = 30;

/** Fixes for the open findings, from critical down. They do not overlap, and each was checked together with those before it. */
export async function proposeFixes(findings: readonly Finding[], context: FixContext): Promise<Proposal[]> {
  const { head, model, config, repository } = context;
  const tools = repository && readOnlyTools(head, config.ignore, repository.change);
  // Deleting a secret would only hide that it still has to be revoked.
  const fixable = findings.filter(
    (finding) => counts(finding) && (finding.fix || (model && finding.rule !== committedSecret.id)),
  );
  const drafts = await Promise.all(
    fixable
      .sort(worstFirst)
      .slice(0, MAX_FIXES_PER_ITERATION)
      .map(async (finding): Promise<Proposal> => {
        const { fix, file, severity } = finding;
        const fixes = fix ? [{ ...fix, file }] : await draftFixes(finding, context, tools);
        return { finding, fixes, needsApproval: (!fix || isByModel(finding)) && isAtLeast(severity, 'high') };
      }),
  );

  const accepted: Proposal[] = [];
  for (const proposal of drafts.filter(({ fixes }) => fixes.length > 0)) {
    const taken = accepted.flatMap(({ fixes }) => fixes);
    if (proposal.fixes.some((fix) => taken.some((other) => overlap(fix, other)))) continue;
    // One that awaits approval may never go in, so no other may depend on it.
    const together = [...accepted.filter(({ needsApproval }) => !needsApproval), proposal]
      .flatMap(({ fixes }) => fixes)
      .sort((a, b) => b.line - a.line);
    const edited = new Map<string, string>();
    for (const path of filesOf(proposal))
      edited.set(path, together.filter(({ file }) => file === path).reduce(applyFix, (await head.text(path)) ?? ''));
    if (await isSafeEdit(proposal.finding, edited, context)) accepted.push(proposal);
  }
  return accepted;
}

function overlap(a: FileFix, b: FileFix): boolean {
  if (a.isNew || b.isNew) return collide(a.file, b.file);
  return a.file === b.file && a.line <= b.endLine && b.line <= a.endLine;
}
