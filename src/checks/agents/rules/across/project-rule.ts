import type { RuleMeta } from '../../../../core/rule.ts';
import type { Project } from '../../file.ts';
import { type Definition, defineRule, type Problem } from '../../rule.ts';
import type { Summary } from '../../summary.ts';

export type Located = Problem & { file: string };

export interface ProjectRule extends RuleMeta {
  /** Whether a finding is about several files, and so stays the same if it lands in another of them. */
  isAboutSet: boolean;
  find(files: readonly Summary[], project: Project): Iterable<Located>;
}

export const referenceRule = (definition: Definition, find: ProjectRule['find']): ProjectRule => ({
  ...defineRule(definition),
  find,
  isAboutSet: false,
});
export const setRule = (definition: Definition, find: ProjectRule['find']): ProjectRule => ({
  ...defineRule(definition),
  find,
  isAboutSet: true,
});
