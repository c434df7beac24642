import type { Check } from '../../core/check.ts';
import { CODE_RULES } from './rules/index.ts';
import { PROJECT_RULES } from './rules/project.ts';

export const codeCheck: Check = {
  id: 'code',
  summary: 'Rules for JavaScript, TypeScript, Python, Go, SQL, workflows and Dockerfiles',
  rules: [...CODE_RULES, ...PROJECT_RULES],

  skipReason: ({ files }) => (files.some((file) => !file.exclusion) ? undefined : 'no source file changed'),

  run: async (change, context) => (await import('./run.ts')).runCodeRules(change, context),
};
