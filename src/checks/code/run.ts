import { type Change, reviewedFiles } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { extensionOf } from '../../core/paths.ts';
import type { RuleMeta } from '../../core/rule.ts';
import { plural } from '../../core/words.ts';
import { findIntroduced } from '../introduced.ts';
import { inspectCode } from './inspect.ts';
import { formatOf, isMinified, languageOf } from './languages.ts';
import { findEditedMigrations } from './project/edited-migrations.ts';
import { findImportCycles } from './project/import-cycles.ts';
import { findRemovedExports } from './project/removed-exports.ts';
import { findUntestedChange } from './project/untested-change.ts';
import { CODE_RULES } from './rules/index.ts';
import { editedMigration, importCycle, removedExport, untestedChange } from './rules/project.ts';
import { describeDatabase } from './sql/database.ts';
import { withVerifiedFixes } from './verify-fixes.ts';

const PROJECT_FINDERS: [RuleMeta, (change: Change, context: CheckContext) => Promise<Diagnostic[]>][] = [
  [removedExport, findRemovedExports],
  [importCycle, findImportCycles],
  [editedMigration, findEditedMigrations],
  [untestedChange, findUntestedChange],
];

const OTHER_LANGUAGES = new Set(
  'c cc cpp cxx h hpp cs java kt kts scala groovy rs rb php swift m mm dart lua pl r ex exs erl hs clj ml fs zig vue svelte astro html sh bash ps1 tf sol'.split(
    ' ',
  ),
);
const LISTED_FILES = 5;

export async function runCodeRules(change: Change, context: CheckContext): Promise<CheckResult> {
  const isOn = ({ id }: RuleMeta): boolean => context.config.rules[id] !== 'off';
  const [rules, database] = [CODE_RULES.filter(isOn), await describeDatabase(change, context)];
  const inspect = (text: string, path: string) => inspectCode(text, path, rules, database);
  const files = change.files.filter(({ exclusion, path }) => !exclusion && (languageOf(path) || formatOf(path)));

  const found = [
    await withVerifiedFixes(await findIntroduced(change, context, files, inspect), change, context, inspect),
  ];
  for (const [rule, find] of PROJECT_FINDERS) if (isOn(rule)) found.push(await find(change, context));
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
  const listed = paths
    .slice(0, LISTED_FILES)
    .map((path) => `\`${path}\``)
    .join(', ');
  const more = paths.length > LISTED_FILES ? ` and ${paths.length - LISTED_FILES} more` : '';
  return [`${plural(paths.length, 'file')} ${kind} had only the text checks: ${listed}${more}.`];
}
