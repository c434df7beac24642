import type { Check } from '../core/check.ts';
import type { Catalog } from '../core/config/parse.ts';
import type { Rule } from '../core/rule.ts';
import { codeCheck } from './code/index.ts';
import { secretsCheck } from './secrets/index.ts';
import { textCheck } from './text/index.ts';

// biome-ignore format: one line for each check
export const CHECKS: readonly Check[] = [
  secretsCheck,
  textCheck,
  codeCheck,
];

export const RULES: readonly Rule[] = CHECKS.flatMap((check) => check.rules);

export const CATALOG: Catalog = { checks: CHECKS.map(({ id }) => id), rules: RULES.map(({ id }) => id) };
