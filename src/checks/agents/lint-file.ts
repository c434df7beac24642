import { hasGeneratedHeader } from '../../core/classify.ts';
import { groupBy } from '../../core/collections.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { createDiagnostic, type RuleMeta } from '../../core/rule.ts';
import { Unreadable } from './data.ts';
import type { Subject } from './discover.ts';
import type { AgentFile, Project } from './file.ts';
import { type Linter, linterOf } from './linters.ts';
import { parseFile } from './parse/file.ts';
import type { Problem } from './rule.ts';
import { fileRules } from './rules/index.ts';
import { type Summary, summarise } from './summary.ts';

export interface LintedFile {
  diagnostics: Diagnostic[];
  summary?: Summary;
}

/** Past this many, more of the same fault in one file tell nobody anything. */
const MAX_PER_RULE = 100;

const RULES_BY_KIND = groupBy(
  fileRules.flatMap((rule) => rule.kinds.map((kind) => ({ kind, rule, linter: linterOf(rule.id) }))),
  ({ kind }) => kind,
);

/** Only a certain finding may carry a fix. */
export function toDiagnostic(rule: RuleMeta, file: string, problem: Problem): Diagnostic {
  const diagnostic = createDiagnostic(rule, { file, ...problem });
  return diagnostic.confidence === 'high' ? diagnostic : { ...diagnostic, fix: undefined };
}

export function unreadable(
  { path, linter }: Pick<Subject, 'path' | 'linter'>,
  why: string,
  severity: Diagnostic['severity'],
): Diagnostic {
  return createDiagnostic(
    { id: `${linter}/unreadable-file`, severity, confidence: 'high' },
    {
      file: path,
      line: 1,
      identity: `${path} ${why}`,
      description: `This file was not linted: ${why}. A client is likely to fail on it too.`,
      suggestion: 'Make it a plain file of ordinary size and depth.',
    },
  );
}

/** Reads and parses a file once, and hands it to every linter. */
export async function lintFile(subject: Subject, project: Project, focus?: Linter): Promise<LintedFile> {
  const stored = (await project.snapshot.files([subject.path])).get(subject.path);
  try {
    const file = stored && parseFile(subject, stored);
    return file ? await applyRules(file, project, focus) : { diagnostics: [] };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const isOnlyRead = subject.kind === 'doc' || subject.kind === 'prompt';
    return { diagnostics: [unreadable(subject, error.message, isOnlyRead ? 'low' : 'high')] };
  }
}

async function applyRules(file: AgentFile, project: Project, focus?: Linter): Promise<LintedFile> {
  const diagnostics: Diagnostic[] = [];
  for (const { rule, linter } of RULES_BY_KIND.get(file.kind) ?? []) {
    if (focus && linter !== focus) continue;
    const problems = rule.find(file, project);
    let count = 0;
    for (const problem of problems instanceof Promise ? await problems : problems) {
      diagnostics.push(toDiagnostic(rule, file.path, problem));
      if (++count === MAX_PER_RULE) break;
    }
  }
  // The identity of a finding that names none is its code, which a comparison with the base has no other way to get.
  const lines = diagnostics.length > 0 ? file.text.split('\n') : [];
  for (const found of diagnostics) {
    found.identity ??= lines.slice(found.line - 1, found.endLine).join('');
    // The next run of its generator would undo the fix.
    if (found.fix && hasGeneratedHeader(file.text)) found.fix = undefined;
  }
  return { diagnostics, summary: summarise(file) };
}
