import { CATALOG, CHECKS } from '../../checks/registry.ts';
import { UserError } from '../../core/errors.ts';
import { nearestName } from '../../core/words.ts';
import { toJson } from '../../render/json.ts';
import { ruleExplanation, ruleList } from '../../render/rules.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

export function run(name: string | undefined, flags: { format: PlainFormat }): number {
  const wanted = name?.toLowerCase().replace(/\/$/, '');
  const rules = CHECKS.flatMap((check) => check.rules.map((rule) => ({ ...rule, check: check.id }))).filter(
    ({ id, check }) => !wanted || id === wanted || check === wanted || id.split('/').includes(wanted),
  );
  const [first] = rules;
  if (!first) {
    const nearest = nearestName(wanted ?? '', CATALOG.rules);
    throw new UserError(
      `There is no rule "${name}". ${nearest ? `Did you mean ${nearest}?` : '`proofmark rules` lists them.'}`,
    );
  }

  if (flags.format === 'json') {
    const listed = rules.map(({ id, check, severity, confidence, summary, explanation, fixable = false }) => ({
      id,
      check,
      severity,
      confidence,
      summary,
      explanation,
      fixable,
    }));
    process.stdout.write(toJson({ rules: listed }));
  } else {
    process.stdout.write(wanted && rules.length === 1 ? ruleExplanation(first) : ruleList(rules));
  }
  return EXIT.pass;
}
