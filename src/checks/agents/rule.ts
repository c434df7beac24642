import type { Diagnostic } from '../../core/finding.ts';
import type { RuleMeta, Sample } from '../../core/rule.ts';
import type { Kind } from './discover.ts';
import type { AgentFile, JsonFile, MarkdownFile, Project } from './file.ts';

/** A diagnostic whose rule and file go without saying. */
export type Problem = Pick<Diagnostic, 'line' | 'description' | 'suggestion'> & Partial<Diagnostic>;
export type Problems = Iterable<Problem> | Promise<Iterable<Problem>>;

export interface FileRule extends RuleMeta {
  kinds: readonly Kind[];
  find(file: AgentFile, project: Project): Problems;
}

export interface Definition extends Omit<RuleMeta, 'samples'> {
  failing: Sample['head'];
  passing: Sample['head'];
}

export function defineRule({ failing, passing, ...rule }: Definition): RuleMeta {
  return { ...rule, samples: { failing: [{ head: failing }], passing: [{ head: passing }] } };
}

type Finder<F> = (file: F, project: Project) => Problems;

export function fileRule(kinds: readonly Kind[], definition: Definition, find: Finder<AgentFile>): FileRule {
  return { ...defineRule(definition), kinds, find };
}

export function markdownRule(kinds: readonly Kind[], definition: Definition, find: Finder<MarkdownFile>): FileRule {
  return fileRule(kinds, definition, (file, project) => (file.format === 'markdown' ? find(file, project) : []));
}

export function jsonRule(kinds: readonly Kind[], definition: Definition, find: Finder<JsonFile>): FileRule {
  return fileRule(kinds, definition, (file, project) => (file.format === 'json' ? find(file, project) : []));
}

/** The levels that most rules have. Taste is accurate, but nobody need agree with it. */
export const ERROR = { severity: 'high', confidence: 'high' } as const;
export const WARNING = { severity: 'medium', confidence: 'high' } as const;
export const LIKELY = { severity: 'medium', confidence: 'medium' } as const;
export const ADVICE = { severity: 'low', confidence: 'high' } as const;
export const HINT = { severity: 'low', confidence: 'medium' } as const;
export const TASTE = { severity: 'low', confidence: 'low' } as const;
