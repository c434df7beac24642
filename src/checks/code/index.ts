import type { Check } from '../../core/check.ts';
import { isTestPath } from './languages.ts';
import { CHANGE_RULES, FILE_RULES } from './rules/index.ts';

export const codeCheck: Check = {
  id: 'code',
  summary: 'Rules for JavaScript, TypeScript, Python, Go, SQL, workflows and Dockerfiles',
  rules: [...FILE_RULES, ...CHANGE_RULES],

  skipReason: ({ files }) => (files.some((file) => !file.exclusion) ? undefined : 'no source file changed'),

  appliesTo(id, path) {
    const rule = FILE_RULES.find((known) => known.id === id);
    return !rule || rule.files === 'all' || isTestPath(path) === (rule.files === 'tests');
  },

  run: async (change, context) => (await import('./run.ts')).runCodeRules(change, context),
};
