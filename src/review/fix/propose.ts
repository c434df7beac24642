import { askForJson } from '../../adapters/models/json-reply.ts';
import { ModelError } from '../../adapters/models/model.ts';
import { holdsSecrets, maskSecrets } from '../../checks/secrets/mask.ts';
import { committedSecret } from '../../checks/secrets/rules/security/committed-secret.ts';
import { applyFix, counts, type Finding, type Fix, isAtLeast, isByModel, worstFirst } from '../../core/finding.ts';
import { enclosingRange } from '../model/excerpt.ts';
import { UNTRUSTED_RULE, untrusted } from '../model/prompts.ts';
import { editsToFix, readEdits } from './edits.ts';
import type { FixContext } from './verify.ts';
import { isSafeEdit } from './verify.ts';

export interface Proposal extends Fix {
  finding: Finding;
  /** A model's fix for a critical or high finding. A person must see it first. */
  needsApproval: boolean;
}

const MAX_FIXES_PER_ITERATION = 30;
const WHOLE_FILE_LINES = 400;

const FIX_SYSTEM = `You mend one finding from a code review, with the smallest edit that does it. Add no debug output, placeholder or suppression comment.

${UNTRUSTED_RULE}

Answer with one JSON object and nothing else: {"edits": [{"find": "text copied exactly from the file, which occurs there once", "replace": "what takes its place"}]}
If you cannot mend it in this file, answer {"edits": []}.`;

/** Fixes for the open findings, from critical down. They do not overlap, and each was checked together with those before it. */
export async function proposeFixes(findings: readonly Finding[], context: FixContext): Promise<Proposal[]> {
  const { head, model } = context;
  // Deleting a secret would only hide that it still has to be revoked.
  const fixable = findings.filter(
    (finding) => counts(finding) && (finding.fix || (model && finding.rule !== committedSecret.id)),
  );
  const drafts = await Promise.all(
    fixable
      .sort(worstFirst)
      .slice(0, MAX_FIXES_PER_ITERATION)
      .map((finding) => draft(finding, context)),
  );

  const accepted: Proposal[] = [];
  for (const proposal of drafts.flat()) {
    const { file } = proposal.finding;
    const inFile = accepted.filter(({ finding }) => finding.file === file);
    if (inFile.some(({ line, endLine }) => line <= proposal.endLine && proposal.line <= endLine)) continue;
    // One that awaits approval may never go in, so no other may depend on it.
    const together = [...inFile.filter(({ needsApproval }) => !needsApproval), proposal].sort(
      (a, b) => b.line - a.line,
    );
    const edited = together.reduce(applyFix, (await head.text(file)) ?? '');
    if (await isSafeEdit(proposal.finding, edited, context)) accepted.push(proposal);
  }
  return accepted;
}

async function draft(finding: Finding, { head, model }: FixContext): Promise<Proposal[]> {
  if (finding.fix)
    return [{ ...finding.fix, finding, needsApproval: isByModel(finding) && isAtLeast(finding.severity, 'high') }];
  const text = await head.text(finding.file);
  if (!model || text === undefined || holdsSecrets(finding.file)) return [];

  const lines = (await maskSecrets(text)).split('\n');
  const { line, endLine } =
    lines.length <= WHOLE_FILE_LINES ? { line: 1, endLine: lines.length } : enclosingRange(lines, finding);
  const problem = `${finding.file}:${finding.line}: ${lines[finding.line - 1]}\n${finding.description}\n${finding.suggestion}`;
  const code = lines.slice(line - 1, endLine).join('\n');
  const prompt = `## The finding\n${untrusted('finding', problem)}\n\n## Lines ${line} to ${endLine} of the file\n${untrusted('code', code)}`;
  try {
    const fix = editsToFix(text, await askForJson(model, { system: FIX_SYSTEM, prompt }, readEdits));
    // A fix is shown and stored, so it may not span a secret.
    const shown = fix?.lines.join('\n') ?? '';
    if (!fix || (await maskSecrets(shown)) !== shown) return [];
    return [{ ...fix, finding, needsApproval: isAtLeast(finding.severity, 'high') }];
  } catch (error) {
    if (error instanceof ModelError) return [];
    throw error;
  }
}
