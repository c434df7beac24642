import type { Check } from '../core/check.ts';
import type { Catalog } from '../core/config/parse.ts';
import type { Rule } from '../core/rule.ts';
import { agentsCheck } from './agents/index.ts';
import { codeCheck } from './code/index.ts';
import { BUILT_IN_PASSES, passId } from './passes/catalog.ts';
import { secretsCheck } from './secrets/index.ts';
import { syringeCheck } from './syringe/index.ts';
import { textCheck } from './text/index.ts';

/** They start in this order, two at a time or more, so the slowest must not come third. */
// biome-ignore format: one line for each check
export const CHECKS: readonly Check[] = [
  secretsCheck,
  codeCheck,
  textCheck,
  syringeCheck,
  agentsCheck,
];

export const RULES: readonly Rule[] = CHECKS.flatMap((check) => check.rules);

const PASS_IDS = BUILT_IN_PASSES.map(passId);

export const CATALOG: Catalog = {
  checks: [...CHECKS.map(({ id }) => id), 'model', ...PASS_IDS],
  rules: [...RULES.map(({ id }) => id), ...PASS_IDS],
};
