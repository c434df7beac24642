import type { Change } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { broughtIn } from '../brought-in.ts';
import { inspectCode } from './inspect.ts';
import { languageOf } from './languages.ts';
import { CODE_RULES } from './rules/index.ts';
import { withVerifiedFixes } from './verify-fixes.ts';

export async function runCodeRules(change: Change, context: CheckContext): Promise<CheckResult> {
  const rules = CODE_RULES.filter(({ id }) => context.config.rules[id] !== 'off');
  const inspect = (text: string, path: string) => inspectCode(text, path, rules);
  const files = change.files.filter((file) => !file.exclusion && languageOf(file.path));
  const observations = await broughtIn(change, context, files, inspect);
  return { observations: await withVerifiedFixes(observations, change, context, inspect) };
}
