import type { NapiConfig } from '@ast-grep/napi';
import type { Change } from '../../core/change.ts';
import type { CheckContext } from '../../core/check.ts';
import type { CustomRule } from '../../core/config/custom-rules.ts';
import { messageOf } from '../../core/errors.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { pathMatcher } from '../../core/globs.ts';
import { findWithVerifiedFixes } from './fixes/verify.ts';
import { diagnosticOf } from './inspect.ts';
import { grammarOf, languageOf } from './languages.ts';
import { replace } from './rule.ts';
import { parseCached } from './syntax/cache.ts';
import { Source } from './syntax/source.ts';

const CAPTURE = /\$(?:\$\$)?([A-Z_][A-Z\d_]*)/g;

function appliesTo({ language, files, ignores }: CustomRule): (path: string) => boolean {
  const [isIncluded, isIgnored] = [pathMatcher(files), pathMatcher(ignores)];
  const isOfLanguage = (path: string): boolean => {
    if (language === 'tsx') return grammarOf(path) === 'Tsx';
    return language === 'typescript' ? /\.[cm]?tsx?$/i.test(path) : languageOf(path) === language;
  };
  return (path) => isOfLanguage(path) && isIncluded(path) && !isIgnored(path);
}

function matchesOf(custom: CustomRule, source: Source): Diagnostic[] {
  const { id, severity, rule, constraints, utils, message, suggestion, fix } = custom;
  // Only ast-grep can tell whether a rule is well formed, and it throws if not.
  return source.capture({ rule, constraints, utils } as NapiConfig).map(({ node, textOf }) => {
    const fill = (template: string): string =>
      template.replace(CAPTURE, (written, name: string) => textOf(name) ?? (written.startsWith('$$$') ? '' : written));
    const edits = fix === undefined ? undefined : [replace(node, fill(fix))];
    const init = { node, edits, description: fill(message), suggestion: fill(suggestion) };
    return diagnosticOf({ id, severity, confidence: 'high' }, init, source);
  });
}

/** Why ast-grep refuses a rule for files such as `path`, if it does. */
function ruleError(custom: CustomRule, path: string): string | undefined {
  try {
    matchesOf(custom, new Source(path, ''));
    return undefined;
  } catch (error) {
    return `the custom rule \`${custom.id}\` is invalid: ${messageOf(error).replace(/\s*\n[\s|>-]*/g, ' ')}`;
  }
}

/** Runs the repository's own ast-grep rules. */
export async function findCustom(change: Change, context: CheckContext): Promise<Diagnostic[]> {
  const files = change.files.filter((file) => !file.exclusion && file.readable);
  const rules: { custom: CustomRule; applies(path: string): boolean }[] = [];
  for (const custom of context.config['custom-rules'].filter(({ id }) => context.config.rules[id] !== 'off')) {
    const applies = appliesTo(custom);
    const byGrammar = new Map(files.filter(({ path }) => applies(path)).map((file) => [grammarOf(file.path), file]));
    const refused = [...byGrammar.values()].filter(({ path }) => ruleError(custom, path));
    // A rule about JSX is refused for `.ts` files, and is still good for the others.
    const [first] = refused;
    if (first && ruleError(custom, languageOf(first.path) === 'javascript' ? 'any.tsx' : first.path)) {
      // Failing for one file makes the review incomplete, and keeps what the other rules find.
      await context.eachFile([first], () => Promise.reject(new Error(ruleError(custom, first.path))));
    }
    rules.push({
      custom,
      applies: (path) => applies(path) && !refused.some((file) => grammarOf(file.path) === grammarOf(path)),
    });
  }

  const inspect = (text: string, path: string): Diagnostic[] => {
    const source = parseCached(path, text);
    return rules.flatMap(({ custom, applies }) => (applies(path) ? matchesOf(custom, source) : []));
  };
  const covered = files.filter(({ path }) => rules.some(({ applies }) => applies(path)));
  return findWithVerifiedFixes(change, context, covered, inspect);
}
