import { reviewedFiles } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import { type SyringeConfig, syringeSection } from './config.ts';
import { isCpp } from './paths.ts';
import { RULES } from './rules/index.ts';
import { type CheckedHook, hooksSection } from './section.ts';
import { readSyringeSettings, type SyringeSettings } from './settings.ts';

export const syringeCheck: Check<{ syringe: SyringeConfig }, SyringeSettings, { hooks?: CheckedHook[] }> = {
  id: 'syringe',
  summary: "Hooks and patches that Syringe writes into Yuri's Revenge",
  rules: RULES,
  configKeys: { syringe: syringeSection },
  readSettings: readSyringeSettings,
  section: hooksSection,

  skipReason: (change) => (reviewedFiles(change).some(({ path }) => isCpp(path)) ? undefined : 'no C++ file changed'),

  async run(change, context) {
    return (await import('./check.ts')).checkHooks(change, context);
  },
};
