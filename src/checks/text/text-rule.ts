import type { Diagnostic } from '../../core/finding.ts';
import type { RuleMeta } from '../../core/rule.ts';

export interface TextRule extends RuleMeta {
  find(text: string, path: string): Diagnostic[];
}
