import type { Config } from '../core/config/schema.ts';
import type { Diagnostic } from '../core/finding.ts';
import { SEVERITIES } from '../core/finding.ts';

/** The diagnostic at its configured severity, or nothing if its rule or check is off. */
export function applyRuleSetting<T extends Diagnostic>(diagnostic: T, config: Config): T[] {
  const setting = config.rules[diagnostic.rule];
  return setting === 'off' || config.checks[diagnostic.check ?? diagnostic.rule] === false
    ? []
    : [{ ...diagnostic, severity: setting ?? diagnostic.severity }];
}

/** The same for what several passes reported. The worst counts, so that one pass's setting cannot hide another's report. */
export function applyPassSettings<T extends Diagnostic & { passes: string[] }>(diagnostic: T, config: Config): T[] {
  const byPass = diagnostic.passes.flatMap((pass) =>
    applyRuleSetting({ ...diagnostic, rule: `model/${pass}` }, config),
  );
  return byPass.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity)).slice(0, 1);
}
