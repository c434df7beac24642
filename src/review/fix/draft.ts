import { askForJson } from '../../adapters/models/json-reply.ts';
import { ModelError, type ModelTool } from '../../adapters/models/model.ts';
import { maskSecrets } from '../../checks/secrets/mask.ts';
import { groupBy } from '../../core/collections.ts';
import type { FileFix, Finding } from '../../core/finding.ts';
import { otherLocations } from '../../render/wording.ts';
import { enclosingRange } from '../model/excerpt.ts';
import { UNTRUSTED_RULE, untrusted } from '../model/prompts.ts';
import { MAX_STEPS } from '../model/tools.ts';
import { editsToFix, type FileEdit, newFileFix, readEdits } from './edits.ts';
import { collide, mayEditOwnFile, mayWriteOtherFile } from './paths.ts';
import type { FixContext } from './verify.ts';

const WHOLE_FILE_LINES = 400;
const MAX_FILES = 5;

const OWN_FILE_ONLY = 'If you cannot mend it in this file, answer {"edits": []}.';
const ANY_FILE = `To edit another file, read it with the tools first, and add "file": "its/path" to the edit. To create one, give {"file": "its/path", "create": "its whole text"}. If the project has tests for this code, add one that fails without your fix. Touch at most ${MAX_FILES} files, and besides the finding's own none that is hidden, generated or part of CI. The edits go in together or not at all.
If you cannot mend it, answer {"edits": []}.`;

function systemPrompt(mayEditOthers: boolean): string {
  return `You mend one finding from a code review, with the smallest edit that does it. Add no debug output, placeholder or suppression comment.

${UNTRUSTED_RULE}

Answer with one JSON object and nothing else: {"edits": [{"find": "text copied exactly from the file, which occurs there once", "replace": "what takes its place"}]}
${mayEditOthers ? ANY_FILE : OWN_FILE_ONLY}`;
}

/** Asks the model for a fix. It is empty unless every edit applies exactly, to a file that may be written. */
export async function draftFixes(
  finding: Finding,
  context: FixContext,
  tools: Record<string, ModelTool> | undefined,
): Promise<FileFix[]> {
  const { head, model } = context;
  const text = await head.text(finding.file);
  if (!model || text === undefined || !mayEditOwnFile(finding.file)) return [];

  const lines = (await maskSecrets(text)).split('\n');
  const { line, endLine } =
    lines.length <= WHOLE_FILE_LINES ? { line: 1, endLine: lines.length } : enclosingRange(lines, finding);
  const problem = `${finding.file}:${finding.line}: ${lines[finding.line - 1]}\n${finding.description}\n${finding.suggestion}\n${otherLocations(finding)}`;
  const code = lines.slice(line - 1, endLine).join('\n');
  const prompt = `## The finding\n${untrusted('finding', problem.trimEnd())}\n\n## Lines ${line} to ${endLine} of the file\n${untrusted('code', code)}`;
  const request = { system: systemPrompt(!!tools), prompt, ...(tools && { tools, maxSteps: MAX_STEPS }) };
  const edits = await askForJson(model, request, readEdits).catch((error: unknown) => {
    if (error instanceof ModelError) return [];
    throw error;
  });

  const byFile = groupBy(edits, ({ file }) => file?.replace(/^\.\//, '') || finding.file);
  if (byFile.size > MAX_FILES) return [];
  const fixes: FileFix[] = [];
  for (const [file, inFile] of byFile) {
    const fix = await fixFor(file, inFile, finding, context);
    // A fix is shown and stored, so it may not span a secret.
    const shown = fix?.lines.join('\n') ?? '';
    if (!fix || (await maskSecrets(shown)) !== shown) return [];
    if (fix.isNew && fixes.some((other) => collide(other.file, file))) return [];
    fixes.push(fix);
  }
  return fixes;
}

async function fixFor(
  file: string,
  edits: readonly FileEdit[],
  finding: Finding,
  { head, config, repository }: FixContext,
): Promise<FileFix | undefined> {
  const replacements = edits.filter((edit) => 'find' in edit);
  const created = edits.find((edit) => 'create' in edit);
  if (created && (edits.length > 1 || file === finding.file)) return undefined;
  if (file !== finding.file && !(repository && (await mayWriteOtherFile(file, !!created, head, config.ignore))))
    return undefined;
  if (await repository?.isProtected?.(file)) return undefined;

  const fix = created ? newFileFix(created.create) : editsToFix((await head.text(file)) ?? '', replacements);
  return fix && { ...fix, file, isNew: !!created };
}
