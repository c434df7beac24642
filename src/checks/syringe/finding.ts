import type { Diagnostic } from '../../core/finding.ts';
import { createDiagnostic, type RuleMeta } from '../../core/rule.ts';
import type { Hook, ListedHook, Site } from './hook.ts';

/** A diagnostic, and the changed hook that it is about. */
export interface HookFinding {
  hook: Hook;
  /** The other side of a conflict. */
  other?: Hook | ListedHook;
  diagnostic: Diagnostic;
}

type Details = Pick<Diagnostic, 'description' | 'suggestion'> &
  Partial<Pick<Diagnostic, 'severity' | 'confidence' | 'fix'>> & {
    /** A line of the body. Without it the finding stands at the macro. */
    bodyLine?: number;
    /** What tells it from this rule's other findings on the hook. Never a line or a path. */
    about?: string | number;
    other?: Hook | ListedHook;
  };

export function keyOf({ name, address }: Site): string {
  return `${name}@${address}`;
}

export function finding(rule: RuleMeta, hook: Hook, { bodyLine, about = '', other, ...details }: Details): HookFinding {
  const place = bodyLine ? { file: hook.bodyFile, line: bodyLine } : { file: hook.file, line: hook.line };
  return {
    hook,
    other,
    diagnostic: createDiagnostic(rule, { ...place, identity: `${keyOf(hook)}:${about}`, ...details }),
  };
}
