import type { Check } from '../core/check.ts';
import type { Report, ReportSection } from '../core/report.ts';
import type { RuleMeta } from '../core/rule.ts';
import { agentsCheck } from './agents/index.ts';
import { codeCheck } from './code/index.ts';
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

export const RULES: readonly RuleMeta[] = CHECKS.flatMap((check) => check.rules);

/** Each check's own settings, by its id. */
export type CheckSettings = Record<string, unknown>;

export function readCheckSettings(env: NodeJS.ProcessEnv): CheckSettings {
  return Object.fromEntries(CHECKS.map((check) => [check.id, check.readSettings?.(env)]));
}

export function sectionsOf(report: Report): ReportSection[] {
  return CHECKS.flatMap((check) => check.section?.(report) ?? []);
}
