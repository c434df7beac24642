import { CHECKS, RULES } from '../../checks/registry.ts';
import type { Change } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Finding } from '../../core/finding.ts';
import { firstSentence } from '../../core/words.ts';
import { reviewChange } from '../../review/engine.ts';
import type { Sandbox } from '../../review/sandbox/sandbox.ts';
import { CERTAINTY, type DiscoveryFinding } from './finding.ts';
import { PERSPECTIVES, type Perspective } from './perspectives.ts';

type RuleCategory = [Perspective, category?: string];

/** Where each rule's findings go. The first match counts, and null leaves a rule out. */
const RULE_CATEGORIES: [RegExp, RuleCategory | null][] = [
  // These rules only make sense for a change. A migration that is already in the tree has been run.
  [/\/(?:\w+-migration|untested-change|removed-export)$/, null],
  [/injection$|\/(?:xss|unsafe-deserialization|prototype-pollution)$/, ['security', 'injection']],
  [/secret/, ['security', 'data-exposure']],
  [/\/(?:weak-|tls-)/, ['security', 'encryption']],
  [/\/unverified-token$/, ['security', 'auth']],
  [/\/untrusted-checkout$/, ['security', 'access-control']],
  [/^(?:security|devops)\//, ['security']],
  [/\/query-in-loop$/, ['performance', 'n-plus-one']],
  [/\/blocking-call$/, ['performance', 'blocking-operation']],
  [/^performance\//, ['performance']],
  [/\/no-assertion$/, ['test', 'assertion-quality']],
  [/^test-coverage\//, ['test']],
  [/\/(?:leftover-debugger|identical-branches|unreachable-code|missing-alt)$|^custom\//, ['quality']],
  [/\/swallowed-error$/, ['bug', 'exception-handling']],
  [/\/(?:missing-await|async-foreach)$/, ['bug', 'race-condition']],
  [/^(?:code-quality|database|api|frontend|backend)\//, ['bug']],
  [/^architecture\//, ['maintainability']],
];

function categoryOf(rule: string): RuleCategory | undefined {
  return RULE_CATEGORIES.find(([pattern]) => pattern.test(rule))?.[1] ?? undefined;
}

export function hasRules(perspective: Perspective): boolean {
  return RULES.some(({ id }) => categoryOf(id)?.[0] === perspective);
}

export interface RuleScan {
  findings: DiscoveryFinding[];
  /** Why a perspective's rules did not finish. */
  failures: Map<Perspective, string>;
  notes: string[];
}

/** Runs the rules that serve `perspectives`, under the repository's own settings and suppressions. */
export async function scanByRules(
  target: Change,
  perspectives: readonly Perspective[],
  { config, sandbox }: { config: Config; sandbox: Sandbox },
): Promise<RuleScan> {
  const isWanted = (rule: string): boolean => perspectives.some((name) => name === categoryOf(rule)?.[0]);
  const unwanted = RULES.filter(({ id }) => !isWanted(id)).map(({ id }) => [id, 'off' as const]);
  const checks = CHECKS.filter(({ rules }) => rules.some(({ id }) => isWanted(id)));
  const report = await reviewChange(target, {
    config: { ...config, rules: { ...config.rules, ...Object.fromEntries(unwanted) } },
    sandbox,
    checks,
  });

  const failures = new Map<Perspective, string>();
  for (const { id, status, reason } of report.checks.filter(({ status }) => status === 'failed')) {
    const served = checks.find((check) => check.id === id)?.rules.flatMap((rule) => categoryOf(rule.id)?.[0] ?? []);
    for (const name of served ?? []) failures.set(name, `the ${id} check ${status}: ${reason}`);
  }
  const findings = report.findings.filter(({ rule }) => isWanted(rule)).flatMap(categorise);
  return { findings, failures, notes: report.notes };
}

function categorise(finding: Finding): DiscoveryFinding[] {
  const mapped = categoryOf(finding.rule);
  if (!mapped) return [];
  const [perspective, category = PERSPECTIVES[perspective].categories[0]] = mapped;
  // A rule says what is wrong, and after ", so" what follows from it.
  const title = firstSentence(finding.description.replace(/, so .*/s, ''), 120);
  return [{ ...finding, perspectives: [perspective], category, title, certainty: CERTAINTY[finding.confidence] }];
}
