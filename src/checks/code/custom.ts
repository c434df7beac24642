import type { NapiConfig } from '@ast-grep/napi';
import type { Change } from '../../core/change.ts';
import type { CheckContext } from '../../core/check.ts';
import type { CustomRule } from '../../core/config/custom-rules.ts';
import { messageOf } from '../../core/errors.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { pathMatcher } from '../../core/globs.ts';
import { findIntroduced } from '../introduced.ts';
import { diagnosticOf } from './inspect.ts';
import { grammarOf, languageOf } from './languages.ts';
import { replace } from './rule.ts';
import { Source } from './syntax/source.ts';
import { withVerifiedFixes } from './verify-fixes.ts';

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
    const hit = {
      node,
      description: fill(message),
      suggestion: fill(suggestion),
      edits: fix === undefined ? undefined : [replace(node, fill(fix))],
    };
    return diagnosticOf({ id, severity, confidence: 'high' }, hit, source);
  });
}

/** Why ast-grep refuses a rule for files such as `path`, if it does. */
function refusalOf(custom: CustomRule, path: string): string | undefined {
  try {
    matchesOf(custom, new Source(path, '', grammarOf(path) ?? 'Tsx'));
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
    const oneOfEachGrammar = [
      ...new Map(files.filter(({ path }) => applies(path)).map((file) => [grammarOf(file.path), file])).values(),
    ];
    const refused = oneOfEachGrammar.filter(({ path }) => refusalOf(custom, path));
    // A rule about JSX is refused for `.ts` files, and is still good for the others.
    const [first] = refused;
    if (first && refusalOf(custom, languageOf(first.path) === 'javascript' ? 'any.tsx' : first.path)) {
      // Failing for one file makes the review incomplete, and keeps what the other rules find.
      await context.eachFile([first], () => Promise.reject(new Error(refusalOf(custom, first.path))));
    }
    rules.push({
      custom,
      applies: (path) => applies(path) && !refused.some((file) => grammarOf(file.path) === grammarOf(path)),
    });
  }

  const inspect = (text: string, path: string): Diagnostic[] => {
    const source = new Source(path, text, grammarOf(path) ?? 'Tsx');
    return rules.flatMap(({ custom, applies }) => (applies(path) ? matchesOf(custom, source) : []));
  };
  const covered = files.filter(({ path }) => rules.some(({ applies }) => applies(path)));
  return withVerifiedFixes(await findIntroduced(change, context, covered, inspect), change, context, inspect);
}
