import { CHECKS } from '../../checks/registry.ts';
import { UserError } from '../../core/errors.ts';
import type { RuleMeta } from '../../core/rule.ts';
import { nearestName } from '../../core/words.ts';
import { toJson } from '../../render/json.ts';
import { ruleExplanation, ruleList } from '../../render/rules.ts';
import { CATALOG } from '../../review/config/schema.ts';
import { BUILT_IN_PASSES, type Pass, passId } from '../../review/model/passes.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

export function run(name: string | undefined, flags: { format: PlainFormat }): number {
  const wanted = name?.toLowerCase().replace(/\/$/, '');
  const known = CHECKS.flatMap((check) => check.rules.map((rule) => ({ ...rule, check: check.id })));
  // A pass is no rule, but its name stands where a rule's does: in a finding, and in the config.
  const passes = wanted?.startsWith('model') ? BUILT_IN_PASSES.map(asRule) : [];
  const rules = [...known, ...passes].filter(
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

function asRule(pass: Pass): RuleMeta & { check: string } {
  return {
    id: passId(pass),
    check: passId(pass),
    severity: 'medium',
    confidence: 'medium',
    summary: `A model's pass over ${pass.focus}`,
    explanation:
      'It runs only if PROOFMARK_MODEL is set. The model gives each finding its own severity and confidence.',
    samples: { failing: [], passing: [] },
  };
}
