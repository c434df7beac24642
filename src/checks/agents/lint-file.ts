import { hasGeneratedHeader } from '../../core/classify.ts';
import type { Diagnostic, Severity } from '../../core/finding.ts';
import { createDiagnostic, type DiagnosticInit, type RuleMeta } from '../../core/rule.ts';
import { reportCap } from '../caps.ts';
import { isMapping, UnreadableError } from './data.ts';
import type { FileInfo } from './discover.ts';
import type { AgentFile } from './file.ts';
import { type Hooks, readHooks } from './hooks.ts';
import { type Linter, linterOf } from './linters.ts';
import { parseFile } from './parse/file.ts';
import type { Project } from './project.ts';
import type { FileRule } from './rule.ts';
import { RULES } from './rules/index.ts';
import { type FileSummary, summarise } from './summary.ts';

export interface LintedFile {
  diagnostics: Diagnostic[];
  summary?: FileSummary;
}

/** Caps the findings of one rule in one file, so that a very large file cannot flood the report. */
const MAX_PER_RULE = 100;

const FILE_RULES = RULES.flatMap((rule) => (rule.input === 'project' ? [] : { rule, linter: linterOf(rule.id) }));

/** Drops the fix unless the confidence is high, because `--apply` writes fixes without asking. */
export function toDiagnostic(rule: RuleMeta, file: string, init: DiagnosticInit): Diagnostic {
  const diagnostic = createDiagnostic(rule, { file, ...init });
  return diagnostic.confidence === 'high' ? diagnostic : { ...diagnostic, fix: undefined };
}

export function unreadable({ path, linter }: Pick<FileInfo, 'path' | 'linter'>, why: string, severity: Severity) {
  const rule = { id: `${linter}/unreadable-file`, severity, confidence: 'high' } as const;
  return createDiagnostic(rule, {
    file: path,
    line: 1,
    identity: `${path} ${why}`,
    description: `This file was not linted: ${why}. A client is likely to fail on it too.`,
    suggestion: 'Make it a plain file of ordinary size and depth.',
  });
}

/** Reads and parses a file once, and hands it to every linter. */
export async function lintFile(info: FileInfo, project: Project, focus?: Linter): Promise<LintedFile> {
  const stored = (await project.snapshot.files([info.path])).get(info.path);
  try {
    const file = stored && parseFile(info, stored);
    return file ? await applyRules(file, project, focus) : { diagnostics: [] };
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    const isPlainText = info.kind === 'doc' || info.kind === 'prompt';
    return { diagnostics: [unreadable(info, error.message, isPlainText ? 'low' : 'high')] };
  }
}

function runRule(rule: FileRule, file: AgentFile, hooks: Hooks | undefined, project: Project) {
  switch (rule.input) {
    case undefined:
      return file.format === 'markdown' ? rule.find({ file, project }) : [];
    case 'json':
      return file.format === 'json' ? rule.find({ file, project }) : [];
    case 'file':
      return rule.find({ file, project });
    case 'hooks':
    case 'claude-hooks':
      return hooks && (hooks.isClaude || rule.input === 'hooks') ? rule.find({ hooks, project }) : [];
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
      if (++count > MAX_PER_RULE) {
        reportCap(rule.id, `\`${rule.id}\` stopped after ${MAX_PER_RULE} findings in \`${file.path}\`.`);
        break;
      }
      diagnostics.push(toDiagnostic(rule, file.path, init));
    }
  }
  // The default identity is filled in here, because the comparison with the base no longer has the file's text.
  const lines = diagnostics.length > 0 ? file.text.split('\n') : [];
  for (const found of diagnostics) {
    found.identity ??= lines.slice(found.line - 1, found.endLine).join('');
    // The next run of its generator would undo the fix.
    if (found.fix && hasGeneratedHeader(file.text)) found.fix = undefined;
  }
  return { diagnostics, summary: summarise(file) };
}
