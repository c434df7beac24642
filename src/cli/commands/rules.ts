import type { Command } from 'commander';
import type { RuleMeta } from '../../core/rule.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat, Terminal } from '../options.ts';
import { plainFormatOption, withTerminal } from '../options.ts';

export function addRulesCommand(program: Command): void {
  program
    .command('rules')
    .description('list the rules, or explain one')
    .argument('[rule]', 'a rule, or a prefix such as security')
    .addOption(plainFormatOption())
    .action(withTerminal(run));
}

async function run({ print }: Terminal, name: string | undefined, flags: { format: PlainFormat }): Promise<number> {
  const { ALL_CHECKS } = await import('../../review/config/check.ts');
  const { UserError } = await import('../../core/errors.ts');
  const { nearestName } = await import('../../core/words.ts');
  const { ruleExplanation, ruleList } = await import('../../render/rules.ts');
  const { CATALOG } = await import('../../review/config/schema.ts');
  const { BUILT_IN_PASSES, passId } = await import('../../review/model/passes.ts');
  const wanted = name?.toLowerCase().replace(/\/$/, '');
  const known = ALL_CHECKS.flatMap((check) => check.rules.map((rule) => ({ ...rule, check: check.id })));
  // Model passes are listed too, because findings and the config name them as they name rules.
  const passes = wanted?.startsWith('model') ? BUILT_IN_PASSES.map((pass) => asRule(passId(pass), pass.focus)) : [];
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

  const listed = rules.map(({ id, check, severity, confidence, summary, explanation, fixable = false }) => {
    return { id, check, severity, confidence, summary, explanation, fixable };
  });
  print(flags.format, { rules: listed }, wanted && rules.length === 1 ? ruleExplanation(first) : ruleList(rules));
  return EXIT.pass;
}

function asRule(id: string, focus: string): RuleMeta & { check: string } {
  return {
    id,
    check: id,
    severity: 'medium',
    confidence: 'medium',
    summary: `A model's pass over ${focus}`,
    explanation:
      'It runs only if PROOFMARK_MODEL is set. The model gives each finding its own severity and confidence.',
    samples: { failing: [], passing: [] },
  };
}
