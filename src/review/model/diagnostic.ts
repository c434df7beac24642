import type { Diagnostic } from '../../core/finding.ts';

/** A diagnostic from a model, which has been checked to stand on a real line of the change. */
export interface ModelDiagnostic extends Diagnostic {
  /** Every pass that reported it. The first names its rule. */
  passes: string[];
  status: 'open' | 'false-positive' | 'fixed';
  /** A person has ruled on it, so it counts towards no further block. */
  isSettled?: boolean;
  /** Reports of one root cause share this key. They stay apart in memory, so that each follows its own line. */
  cause?: string;
  /** Whether it is shown inside another report of its cause. */
  isMerged?: boolean;
}
