import { type Change, isTrusted, pathsOf, reviewedFiles } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { extensionOf } from '../../core/paths.ts';
import { createDiagnostic, type RuleMeta } from '../../core/rule.ts';
import { nameFiles, plural } from '../../core/words.ts';
import { inspectedPaths } from '../introduced.ts';
import { findWithVerifiedFixes } from './fixes/verify.ts';
import { inspectCode } from './inspect.ts';
import { formatOf, isFixturePath, isMinified, languageOf } from './languages.ts';
import { CHANGE_RULES, FILE_RULES } from './rules/index.ts';
import { describeDatabase } from './sql/database.ts';
import { clearParseCache } from './syntax/cache.ts';

const OTHER_LANGUAGES = new Set(
  'c cc cpp cxx h hpp cs java kt kts scala groovy rs rb php swift m mm dart lua pl r ex exs erl hs clj ml fs zig vue svelte astro html sh bash ps1 tf sol'.split(
    ' ',
  ),
);
const LISTED_FILES = 5;

export function runCodeRules(change: Change, context: CheckContext): Promise<CheckResult> {
  return applyRules(change, context).finally(clearParseCache);
}

async function applyRules(change: Change, context: CheckContext): Promise<CheckResult> {
  const isOn = ({ id }: RuleMeta): boolean => context.config.rules[id] !== 'off';
  const [rules, database] = [FILE_RULES.filter(isOn), await describeDatabase(change, context)];
  const inspect = (text: string, path: string) => inspectCode(text, path, rules, database);
  const ofItsKind = change.files.filter(({ exclusion, path }) => !exclusion && (languageOf(path) || formatOf(path)));
  const minified = await minifiedPaths(change);
  const excluded = new Set([...minified, ...inspectedPaths(ofItsKind).filter(isFixturePath)]);
  const files = ofItsKind.filter(({ path }) => !excluded.has(path));

  const found = [await findWithVerifiedFixes(change, context, files, inspect)];
  for (const rule of CHANGE_RULES.filter(isOn)) {
    found.push([...(await rule.find({ ...context, change }))].map((init) => createDiagnostic(rule, init)));
  }
  if (context.config['custom-rules'].length > 0)
    found.push(await (await import('./custom.ts')).findCustom(change, context));
  const others = pathsOf(reviewedFiles(change)).filter((path) => OTHER_LANGUAGES.has(extensionOf(path)));
  return {
    diagnostics: found.flat(),
    // The rules about the whole change also read what was deleted or moved.
    coverage: { read: pathsOf(files), excluded: [...excluded] },
    notes: [...textOnlyNote(others, 'in another language'), ...textOnlyNote(minified, 'of minified code')],
  };
}

/** One long line can make a file look minified. So for an untrusted author, only a file that already was counts. */
async function minifiedPaths(change: Change): Promise<string[]> {
  const scripts = new Map(
    reviewedFiles(change).flatMap((file) => (languageOf(file.path) === 'javascript' ? [[file.path, file]] : [])),
  );
  const minified: string[] = [];
  for await (const [path, text] of change.head.texts([...scripts.keys()])) {
    if (!isMinified(path, text)) continue;
    const basePath = scripts.get(path)?.basePath;
    const wasMinified = basePath !== undefined && isMinified(path, (await change.base.text(basePath)) ?? '');
    if (wasMinified || (await isTrusted(change))) minified.push(path);
  }
  return minified;
}

function textOnlyNote(paths: string[], kind: string): string[] {
  if (paths.length === 0) return [];
  const listed = nameFiles(paths.slice(0, LISTED_FILES));
  const more = paths.length > LISTED_FILES ? ` and ${paths.length - LISTED_FILES} more` : '';
  return [`${plural(paths.length, 'file')} ${kind} had only the text checks: ${listed}${more}.`];
}
