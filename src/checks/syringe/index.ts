import { reviewedFiles } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import type { SyringeConfig } from './config.ts';
import { syringeSection } from './config.ts';
import { isCpp } from './paths.ts';
import { RULES } from './rules.ts';
import type { CheckedHook } from './section.ts';
import { hooksSection } from './section.ts';
import type { SyringeSettings } from './settings.ts';
import { readSyringeSettings } from './settings.ts';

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
