import type { Change } from '../../core/change.ts';
import { isTrusted } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { pathMatcher } from '../../core/globs.ts';
import type { AddedSuppression, LearnedSuppression } from '../../core/report.ts';
import { type Directive, readDirectives } from './inline.ts';
import { learnedLookup, mayBeLearned } from './learning.ts';

export interface SuppressionOptions {
  learned?: readonly LearnedSuppression[];
  /** Whether a diagnostic's `benignReason` may become a learned suppression. Defaults to yes. */
  learn?: boolean;
}

interface Suppressed {
  diagnostics: Diagnostic[];
  added: AddedSuppression[];
  newlyLearned: LearnedSuppression[];
}

/** Marks as suppressed, with the reason, whatever a comment, the config or something learned covers. */
export async function suppress(
  diagnostics: readonly Diagnostic[],
  change: Change,
  config: Config,
  { learned = [], learn = true }: SuppressionOptions,
): Promise<Suppressed> {
  const directives = await readDirectives(
    change,
    diagnostics.map(({ file }) => file),
  );
  const addedDirectives = [...directives].flatMap(([file, inFile]) =>
    inFile.filter(({ isAdded }) => isAdded).map((directive) => ({ file, ...directive })),
  );
  const asksForTrust = addedDirectives.length > 0 || diagnostics.some(({ benignReason }) => benignReason);
  const maySuppress = !asksForTrust || (await isTrusted(change));
  const objectionTo = ({ reason, isAdded }: Pick<Directive, 'reason' | 'isAdded'>): string | undefined => {
    if (!reason) return 'it gives no reason';
    return isAdded && !maySuppress ? 'the author has no write access' : undefined;
  };

  const configured = config.suppress.map((entry) => ({ ...entry, matches: pathMatcher(entry.paths) }));
  const findLearned = learnedLookup(learned);
  const newlyLearned = new Map<string, LearnedSuppression>();

  const reasonFor = (diagnostic: Diagnostic): string | undefined => {
    const { rule, file, line, benignReason } = diagnostic;
    const directive = directives.get(file)?.find((candidate) => {
      const isInRange = line >= candidate.covers.line && line <= candidate.covers.endLine;
      return isInRange && candidate.rules.some((name) => names(name, rule)) && !objectionTo(candidate);
    });
    if (directive) return `By the comment on line ${directive.line}: ${directive.reason}`;
    const entry = configured.find((candidate) => names(candidate.rule, rule) && candidate.matches(file));
    if (entry) return `By the config: ${entry.reason}`;

    if (!mayBeLearned(diagnostic)) return undefined;
    const known = findLearned(diagnostic);
    if (known) return `Learned: ${known.reason}`;
    if (!benignReason || !learn || !maySuppress) return undefined;
    newlyLearned.set(`${rule} ${file}`, {
      rule,
      path: file,
      reason: benignReason,
      learnedAt: new Date().toISOString(),
    });
    return `Learned: ${benignReason}`;
  };

  return {
    diagnostics: diagnostics.map((diagnostic) => {
      const reason = (diagnostic.status ?? 'open') === 'open' ? reasonFor(diagnostic) : undefined;
      return reason ? { ...diagnostic, status: 'suppressed', reason } : diagnostic;
    }),
    // With no base, every comment would count as added.
    added: addedDirectives
      .map(({ file, line, rules, reason, isAdded }) => ({
        file,
        line,
        rules,
        reason,
        objection: objectionTo({ reason, isAdded }),
      }))
      .filter(({ objection }) => objection || change.baseSha),
    newlyLearned: [...newlyLearned.values()],
  };
}

function names(name: string, rule: string): boolean {
  return rule === name || rule.startsWith(`${name}/`);
}
