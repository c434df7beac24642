import type { Confidence, Diagnostic, Severity } from './finding.ts';

/** A small repository, as paths and contents. */
export interface Sample {
  head: Record<string, string>;
  /** The same repository before the change. Defaults to empty. */
  base?: Record<string, string>;
}

export interface FailingSample extends Sample {
  /** The line of the rule's finding, or of each if there are several. */
  line: number | number[];
  /** The file of the first finding. Defaults to the last one in `head`. */
  file?: string;
  /** The lines that the first finding's fix writes. Without it, the finding must have no fix. */
  fix?: string;
}

/** What `proofmark rules`, the rule reference and SARIF say about a rule. */
export interface RuleMeta {
  /** `<pass>/<name>`, and stable: users keep it in their config. The rule's file is `rules/<id>.ts`. */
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
  samples: { failing: FailingSample[]; passing: Sample[] };
}

/** A diagnostic as a rule writes it. The check fills in the rest, and turns `Location` into a file and lines. */
export type DiagnosticInit<Location = { line: number }> = Location &
  Pick<Diagnostic, 'description' | 'suggestion'> &
  Partial<Diagnostic>;

/** Each check names its own kind of rule by what it passes to `find`, and by how that points at code. */
export interface Rule<Input = never, Location = { line: number }> extends RuleMeta {
  find(input: Input): Iterable<DiagnosticInit<Location>> | Promise<Iterable<DiagnosticInit<Location>>>;
}

/** Defines a rule of the kind `R`, such as `defineRule<CodeRule>({ ... })`. */
export function defineRule<R extends Rule<never, unknown>>(rule: R): R {
  return rule;
}

/** A diagnostic of `rule`, at its usual severity and on one line unless `init` says otherwise. */
export function createDiagnostic(
  rule: Pick<RuleMeta, 'id' | 'severity' | 'confidence'>,
  init: DiagnosticInit<{ file: string; line: number }>,
): Diagnostic {
  return { rule: rule.id, severity: rule.severity, confidence: rule.confidence, endLine: init.line, ...init };
}
