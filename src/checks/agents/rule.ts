import type { Rule } from '../../core/rule.ts';
import type { Mapping } from './data.ts';
import type { Kind } from './discover.ts';
import type { AgentFile, JsonFile, MarkdownFile } from './file.ts';
import type { Hooks } from './hooks.ts';
import type { Project } from './project.ts';
import type { FileSummary } from './summary.ts';

// These are re-exported so that most rules need only one import for their helpers.
export { type DiagnosticInit, defineRule } from '../../core/rule.ts';
export { didYouMean, nearestName, plural } from '../../core/words.ts';
export { describeType, flagOf, isMapping, misspellingOf, namesOf, quote, quoteAll, textOf } from './data.ts';

interface RuleOn<Input> extends Rule<Input & { project: Project }> {
  /** The kinds of file that it reads. Defaults to those of the linter that its id names. */
  kinds?: readonly Kind[];
}

interface ProjectRule
  extends Rule<{ files: readonly FileSummary[]; project: Project }, { file: string; line: number }> {
  input: 'project';
  /** Whether a finding is about several files, and so stays the same finding if it moves to another of them. */
  spansFiles?: boolean;
}

/**
 * `input` chooses what `find` is given, and defaults to a Markdown file. A manifest or marketplace is given only if it
 * is Claude Code's and parses. A `project` rule runs once, after all the others.
 */
export type AgentRule = FileRule | ProjectRule;

export type FileRule =
  | ({ input?: undefined } & RuleOn<{ file: MarkdownFile }>)
  | ({ input: 'json' } & RuleOn<{ file: JsonFile }>)
  | ({ input: 'file' } & RuleOn<{ file: AgentFile }>)
  | ({ input: 'hooks' | 'claude-hooks' } & RuleOn<{ hooks: Hooks }>)
  | ({ input: 'manifest' | 'marketplace' } & RuleOn<{ file: JsonFile; value: Mapping }>);

/** The usual pairs of severity and confidence. `STYLE` is for matters of taste, which a review never reports. */
export const ERROR = { severity: 'high', confidence: 'high' } as const;
export const WARNING = { severity: 'medium', confidence: 'high' } as const;
export const LIKELY = { severity: 'medium', confidence: 'medium' } as const;
export const ADVICE = { severity: 'low', confidence: 'high' } as const;
export const HINT = { severity: 'low', confidence: 'medium' } as const;
export const STYLE = { severity: 'low', confidence: 'low' } as const;
