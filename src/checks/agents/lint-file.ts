import { hasGeneratedHeader } from '../../core/classify.ts';
import type { Diagnostic } from '../../core/finding.ts';
import type { DiagnosticInit } from '../../core/rule.ts';
import { createDiagnostic, type RuleMeta } from '../../core/rule.ts';
import { isMapping, Unreadable } from './data.ts';
import type { Subject } from './discover.ts';
import type { AgentFile, Project } from './file.ts';
import type { Hooks } from './hooks.ts';
import { readHooks } from './hooks.ts';
import { type Linter, linterOf } from './linters.ts';
import { parseFile } from './parse/file.ts';
import { RULES } from './rules/index.ts';
import { type Summary, summarise } from './summary.ts';

export interface LintedFile {
  diagnostics: Diagnostic[];
  summary?: Summary;
}

/** Past this many, more of the same fault in one file tell nobody anything. */
const MAX_PER_RULE = 100;

const FILE_RULES = RULES.filter((rule) => rule.input !== 'project').map((rule) => ({
  rule,
  linter: linterOf(rule.id),
}));

/** Only a certain finding may carry a fix. */
export function toDiagnostic(rule: RuleMeta, file: string, init: DiagnosticInit): Diagnostic {
  const diagnostic = createDiagnostic(rule, { file, ...init });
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

function runRule(
  rule: (typeof FILE_RULES)[number]['rule'],
  file: AgentFile,
  hooks: Hooks | undefined,
  project: Project,
) {
  switch (rule.input) {
    case undefined:
      return file.format === 'markdown' ? rule.find({ file, project }) : [];
    case 'json':
      return file.format === 'json' ? rule.find({ file, project }) : [];
    case 'file':
      return rule.find({ file, project });
    case 'hooks':
    case 'claude-hooks':
      return hooks && (hooks.isClaudes || rule.input === 'hooks') ? rule.find({ hooks, project }) : [];
    default:
      if (file.format !== 'json' || file.kind !== rule.input || file.client !== 'claude' || file.json.error) return [];
      return rule.find({ file, project, value: isMapping(file.json.value) ? file.json.value : {} });
  }
}

async function applyRules(file: AgentFile, project: Project, focus?: Linter): Promise<LintedFile> {
  const diagnostics: Diagnostic[] = [];
  const hooks = readHooks(file);
  for (const { rule, linter } of FILE_RULES) {
    // Hooks can be set in the files of several linters.
    const applies = rule.kinds?.includes(file.kind) ?? (linter === file.linter || rule.input?.endsWith('hooks'));
    if (!applies || (focus && linter !== focus)) continue;
    const found = runRule(rule, file, hooks, project);
    let count = 0;
    for (const init of found instanceof Promise ? await found : found) {
      diagnostics.push(toDiagnostic(rule, file.path, init));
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
