import type { Observation } from '../../core/finding.ts';
import type { Rule } from '../../core/rule.ts';

export interface TextRule extends Rule {
  find(text: string, path: string): Observation[];
}
