import type { LineRange } from './change.ts';
import type { Confidence, Observation, Severity } from './finding.ts';

/** A small repository, as paths and contents. */
export interface Sample {
  head: Record<string, string>;
  /** The same repository before the change. Defaults to empty. */
  base?: Record<string, string>;
}

/** What `proofmark rules`, the rule reference and SARIF say about a rule. */
export interface Rule {
  /** `<pass>/<name>`, and stable: users keep it in their config. */
  id: string;
  /** The usual severity. A rule may report below it where the evidence is weaker. */
  severity: Severity;
  confidence: Confidence;
  /** One line. */
  summary: string;
  /** What goes wrong, and when the rule stays quiet. */
  explanation: string;
  fixable?: boolean;
  /** Every sample is run as a test. The first of each list is the example in the docs. */
  samples: { failing: Sample[]; passing: Sample[] };
}

type Details = Pick<Observation, 'file' | 'line' | 'description' | 'suggestion'> & Partial<Observation & LineRange>;

/** An observation of `rule`, at its usual severity and on one line unless `details` say otherwise. */
export function observe(rule: Pick<Rule, 'id' | 'severity' | 'confidence'>, details: Details): Observation {
  return { rule: rule.id, severity: rule.severity, confidence: rule.confidence, endLine: details.line, ...details };
}
