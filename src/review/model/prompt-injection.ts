import { findInstruction } from '../../checks/instructions.ts';
import { reviewerInstruction } from '../../checks/text/rules/security/reviewer-instruction.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { createDiagnostic } from '../../core/rule.ts';
import type { HeadFile } from './carry-over.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import type { PromptContext } from './prompt-context.ts';

/**
 * Rule 2, for what the text check does not read but a model does: the title, the description, the commit
 * messages and, in a file where a finding was flagged or lowered, strings and prose. A linked issue is not the author's text.
 */
export function findPromptInjection(
  { title = '', description = '', commits = [] }: PromptContext,
  files: ReadonlyMap<string, HeadFile>,
  byModel: readonly ModelDiagnostic[],
  known: readonly Diagnostic[],
): Diagnostic[] {
  const report = (file: string, line: number, where: string, identity?: string): Diagnostic =>
    createDiagnostic(reviewerInstruction, {
      file,
      line,
      identity,
      description: `${where} tells a reviewer or a model to overlook findings.`,
      suggestion: 'Take it out, and read the change with care. If a finding is wrong, dismiss it with a reason.',
    });

  const diagnostics: Diagnostic[] = [];
  const [first] = [...files].flatMap(([file, { changed }]) => [...changed].slice(0, 1).map((line) => ({ file, line })));
  if (first && findInstruction(`${title}\n${description}`)) {
    diagnostics.push(
      report(first.file, first.line, "Not this line, but the pull request's title or description", 'description'),
    );
  }
  if (first && commits.some((message) => findInstruction(message))) {
    diagnostics.push(report(first.file, first.line, 'Not this line, but a commit message', 'commit message'));
  }

  const softened = byModel.filter(({ status, loweredFrom }) => status === 'false-positive' || loweredFrom);
  for (const file of new Set(softened.map((diagnostic) => diagnostic.file))) {
    const { lines = [], changed } = files.get(file) ?? {};
    const found = findInstruction(
      lines.map((text, index) => (changed?.has(index + 1) ? text.replace(/["`]/g, ':') : '')).join('\n'),
    );
    const isKnown = known.some((other) => other.file === file && other.rule === reviewerInstruction.id);
    if (found && !isKnown)
      diagnostics.push(report(file, found.endLine, 'This text, in a file where a model flagged or lowered findings,'));
  }
  return diagnostics;
}
