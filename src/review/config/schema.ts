import { CHECKS, RULES } from '../../checks/registry.ts';
import type { Config } from '../../core/config/schema.ts';
import { baseConfigSchema } from '../../core/config/schema.ts';
import { BUILT_IN_PASSES, passId } from '../model/passes.ts';
/** The whole of `.github/proofmark.yml`, with the keys that each check adds. */
export const configSchema: typeof baseConfigSchema = baseConfigSchema.extend(
  Object.assign({}, ...CHECKS.map(({ configKeys }) => configKeys)) as object,
);

const PASS_IDS = BUILT_IN_PASSES.map(passId);

/** The built-in names that a config may refer to. */
export const CATALOG = {
  checks: [...CHECKS.map(({ id }) => id), 'model', ...PASS_IDS],
  rules: [...RULES.map(({ id }) => id), ...PASS_IDS],
};

export function defaultConfig(): Config {
  return configSchema.parse({}, { jitless: true });
}
