import { type Change, reviewedFiles } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { extensionOf } from '../../core/paths.ts';
import { createDiagnostic, type RuleMeta } from '../../core/rule.ts';
import { nameFiles, plural } from '../../core/words.ts';
import { findWithVerifiedFixes } from './fixes/verify.ts';
import { inspectCode } from './inspect.ts';
import { formatOf, isMinified, languageOf } from './languages.ts';
import { CHANGE_RULES, FILE_RULES } from './rules/index.ts';
import { describeDatabase } from './sql/database.ts';

const OTHER_LANGUAGES = new Set(
  'c cc cpp cxx h hpp cs java kt kts scala groovy rs rb php swift m mm dart lua pl r ex exs erl hs clj ml fs zig vue svelte astro html sh bash ps1 tf sol'.split(
    ' ',
  ),
);
const LISTED_FILES = 5;

export async function runCodeRules(change: Change, context: CheckContext): Promise<CheckResult> {
  const isOn = ({ id }: RuleMeta): boolean => context.config.rules[id] !== 'off';
  const [rules, database] = [FILE_RULES.filter(isOn), await describeDatabase(change, context)];
  const inspect = (text: string, path: string) => inspectCode(text, path, rules, database);
  const files = change.files.filter(({ exclusion, path }) => !exclusion && (languageOf(path) || formatOf(path)));

  const found = [await findWithVerifiedFixes(change, context, files, inspect)];
  for (const rule of CHANGE_RULES.filter(isOn)) {
    found.push([...(await rule.find({ ...context, change }))].map((init) => createDiagnostic(rule, init)));
  }
  if (context.config['custom-rules'].length > 0)
    found.push(await (await import('./custom.ts')).findCustom(change, context));
  return { diagnostics: found.flat(), notes: await textOnlyNotes(change) };
}

async function textOnlyNotes(change: Change): Promise<string[]> {
  const paths = reviewedFiles(change).map(({ path }) => path);
  const minified: string[] = [];
  for await (const [path, text] of change.head.texts(paths.filter((path) => languageOf(path) === 'javascript'))) {
    if (isMinified(path, text)) minified.push(path);
  }
  const others = paths.filter((path) => OTHER_LANGUAGES.has(extensionOf(path)));
  return [...textOnlyNote(others, 'in another language'), ...textOnlyNote(minified, 'of minified code')];
}

function textOnlyNote(paths: string[], kind: string): string[] {
  if (paths.length === 0) return [];
  const listed = nameFiles(paths.slice(0, LISTED_FILES));
  const more = paths.length > LISTED_FILES ? ` and ${paths.length - LISTED_FILES} more` : '';
  return [`${plural(paths.length, 'file')} ${kind} had only the text checks: ${listed}${more}.`];
}
