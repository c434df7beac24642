import { reviewedFiles } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import { isCpp } from './paths.ts';
import { RULES } from './rules.ts';

export const syringeCheck: Check = {
  id: 'syringe',
  summary: "Hooks and patches that Syringe writes into Yuri's Revenge",
  rules: RULES,

  skipReason: (change) => (reviewedFiles(change).some(({ path }) => isCpp(path)) ? undefined : 'no C++ file changed'),

  async run(change, context) {
    return (await import('./check.ts')).checkHooks(change, context);
  },
};
