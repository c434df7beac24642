import { CHECKS, RULES } from '../../checks/registry.ts';
import type { Config } from '../../core/config/schema.ts';
import { baseConfigSchema } from '../../core/config/schema.ts';
import { BUILT_IN_PASSES, passId } from '../model/passes.ts';
import { INVALID_CONFIG } from './location.ts';
/** The whole of `.github/proofmark.yml`, with the keys that each check adds. */
export const configSchema: typeof baseConfigSchema = baseConfigSchema.extend(
  Object.assign({}, ...CHECKS.map(({ configKeys }) => configKeys)) as object,
);

const PASS_IDS = BUILT_IN_PASSES.map(passId);

/** The built-in names that a config may refer to. */
export const CATALOG = {
  checks: [...CHECKS.map(({ id }) => id), 'model', ...PASS_IDS],
  rules: [...RULES.map(({ id }) => id), INVALID_CONFIG, ...PASS_IDS],
};

export function defaultConfig(): Config {
  return configSchema.parse({}, { jitless: true });
}

/** The id of every rule that exists under a config, its own rules and passes included. */
export function knownRules(config: Config): string[] {
  return [...CATALOG.rules, ...config.passes.map(passId), ...config['custom-rules'].map(({ id }) => id)];
}
