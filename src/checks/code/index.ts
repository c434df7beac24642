import type { Check } from '../../core/check.ts';
import { CODE_RULES } from './rules/index.ts';

export const codeCheck: Check = {
  id: 'code',
  summary: 'Rules that parse JavaScript, TypeScript, Python and Go',
  rules: CODE_RULES,

  skipReason: ({ files }) => (files.some((file) => !file.exclusion) ? undefined : 'no source file changed'),

  run: async (change, context) => (await import('./run.ts')).runCodeRules(change, context),
};
