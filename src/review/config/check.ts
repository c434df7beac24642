import { CHECKS } from '../../checks/registry.ts';
import type { Change } from '../../core/change.ts';
import { pathsOf } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { isConfigFile } from './location.ts';
import { errorsIn, invalidConfig } from './rules/devops/invalid-config.ts';

/** It needs the config keys of all other checks, so it stands above their registry. No config can switch it off. */
export const configCheck: Check = {
  id: 'config',
  summary: "Proofmark's own config file",
  rules: [invalidConfig],
  skipReason: () => undefined,

  async run(change) {
    const diagnostics = [...(await invalidConfig.find(change))].map((init) => createDiagnostic(invalidConfig, init));
    return { diagnostics, coverage: { read: pathsOf(change.files.filter(isConfigFile)) } };
  },
};

export const ALL_CHECKS: readonly Check[] = [...CHECKS, configCheck];

/** The checks of a whole review. The config's is named only when the config changes. */
export function checksFor({ files }: Change): readonly Check[] {
  return files.some(isConfigFile) ? ALL_CHECKS : CHECKS;
}

/** Whether a change does nothing but replace the config with a valid one. */
export async function onlyMendsConfig({ files, head }: Change): Promise<boolean> {
  return files.length > 0 && files.every(isConfigFile) && (await errorsIn(head)).length === 0;
}
