import type { Check } from '../../core/check.ts';
import { CHANGE_RULES, FILE_RULES } from './rules/index.ts';

export const codeCheck: Check = {
  id: 'code',
  summary: 'Rules for JavaScript, TypeScript, Python, Go, SQL, workflows and Dockerfiles',
  rules: [...FILE_RULES, ...CHANGE_RULES],

  skipReason: ({ files }) => (files.some((file) => !file.exclusion) ? undefined : 'no source file changed'),

  run: async (change, context) => (await import('./run.ts')).runCodeRules(change, context),
};
