// The false-positive contract limits what a model's answer can do. It is pure, and numbered as in docs/models.md.
// Rule 2 is `security/reviewer-instruction`, and rule 5 is `counts` in core/finding.ts.

import type { LineRange } from '../../core/change.ts';
import { type Confidence, type Diagnostic, isAtLeast, type Severity } from '../../core/finding.ts';
import { isReason } from '../../core/words.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import { mergeDuplicates, mergeIntoRules } from './merge.ts';
import type { ReplyEntry } from './reply.ts';
import { keywordsOf, similarity } from './similarity.ts';

/** A file as the model saw it, and the lines on which a finding may stand. */
export interface SeenFile {
  lines: readonly string[];
  focus: ReadonlySet<number>;
}

const FEWEST_TO_BLOCK = 10;
const CONFIDENCES: readonly Confidence[] = ['high', 'medium', 'low'];

/** Rules 1 and 3. Undefined if the finding points at no real line of the change. */
export function admit(
  reported: ReplyEntry,
  pass: string,
  files: ReadonlyMap<string, SeenFile>,
): ModelDiagnostic | undefined {
  const location = locate(reported, files);
  if (!location) return undefined;
  const { severity, confidence, description, suggestion, falsePositive, falsePositiveReason } = reported;
  const diagnostic: ModelDiagnostic = {
    rule: `model/${pass}`,
    passes: [pass],
    ...location,
    severity,
    confidence,
    description,
    suggestion,
    status: 'open',
  };
  if (!falsePositive) return diagnostic;
  return isReason(falsePositiveReason)
    ? { ...diagnostic, status: 'false-positive', reason: `By the ${pass} pass: ${falsePositiveReason}` }
    : { ...diagnostic, reason: `A false-positive flag by the ${pass} pass was ignored, as it gave no reason.` };
}

/** Rule 3. A quote counts for more than the line number, so this takes the nearest changed line that holds it. */
export function locate(
  { file: named, line, evidence = '' }: Pick<ReplyEntry, 'file' | 'line' | 'evidence'>,
  files: ReadonlyMap<string, SeenFile>,
): (LineRange & { file: string }) | undefined {
  const file = files.has(named) ? named : named.replaceAll('\\', '/').replace(/^(?:\.?|[ab])\//, '');
  const seen = files.get(file);
  if (!seen) return undefined;
  if (evidence.trim() === '') return seen.focus.has(line) ? { file, line, endLine: line } : undefined;

  // A model may copy our line numbers and marks along with the code, or wrap it in backticks.
  const bare = evidence.replace(/^\s*```\w*\n|^\s*`+|`+\s*$/g, '').replace(/^ *(?:\d+(?: [+ ] |: ))|^\+/gm, '');
  const candidates = [evidence, bare].flatMap((quote) => linesHolding(seen, quote));
  const [nearest] = candidates.sort((a, b) => Math.abs(a - line) - Math.abs(b - line));
  return nearest === undefined ? undefined : { file, line: nearest, endLine: nearest };
}

/** The changed lines that a copy of `quote` covers, ignoring white space. */
function linesHolding({ lines, focus }: SeenFile, quote: string): number[] {
  const squeeze = (text: string): string => text.replace(/\s+/g, '');
  const wanted = squeeze(quote);
  const squeezed = lines.map(squeeze);
  const text = squeezed.join('');
  const holding: number[] = [];
  let [start, match] = [0, wanted ? text.indexOf(wanted) : -1];
  for (const [index, { length }] of squeezed.entries()) {
    if (match !== -1 && match + wanted.length <= start) match = text.indexOf(wanted, start - wanted.length + 1);
    if (match === -1) break;
    if (length > 0 && match < start + length && focus.has(index + 1)) holding.push(index + 1);
    start += length;
  }
  return holding;
}

type Weighed = Pick<ModelDiagnostic, 'severity' | 'confidence'>;

/** The worst severity and the best confidence. By rule 5, a report of low confidence does not raise the severity. */
function weigh(reports: readonly Weighed[]): Weighed {
  const sure = reports.filter(({ confidence }) => confidence !== 'low');
  const severities = (sure.length > 0 ? sure : reports).map(({ severity }) => severity);
  return {
    severity: severities.reduce((worst: Severity, severity) => (isAtLeast(severity, worst) ? severity : worst), 'low'),
    confidence: CONFIDENCES.find((level) => reports.some(({ confidence }) => confidence === level)) ?? 'low',
  };
}

/** Rule 4, across passes. The earlier report keeps its line, and an open one wins over a flagged one. */
export function mergePasses(reports: readonly ModelDiagnostic[]): ModelDiagnostic[] {
  return mergeDuplicates(reports, ({ passes }) => passes, combine);
}

export function combine(kept: ModelDiagnostic, next: ModelDiagnostic): ModelDiagnostic {
  const source = kept.status !== 'open' && next.status === 'open' ? next : kept;
  const { description, suggestion, status } = source;
  const reason = source.reason ?? (next.status === status ? next.reason : undefined);
  const passes = [...new Set([...kept.passes, ...next.passes])];
  return { ...kept, ...weigh([kept, next]), passes, description, suggestion, status, reason };
}

/** Rule 4, with the rules' findings. A model can make one more severe, and can never close it. */
export function mergeWithRules<M extends ModelDiagnostic>(
  byRules: readonly Diagnostic[],
  byModel: readonly M[],
): { byRules: Diagnostic[]; byModel: M[] } {
  return mergeIntoRules(byRules, byModel, (kept, next) =>
    next.status === 'fixed' ? kept : { ...kept, ...weigh([kept, next]) },
  );
}

/** Rule 6. The reason for each diagnostic that the second look refutes. It can do nothing else. */
export function refutations<C extends ModelDiagnostic>(
  diagnostics: readonly C[],
  answers: readonly ReplyEntry[],
  files: ReadonlyMap<string, SeenFile>,
): Map<C, string> {
  const reasons = new Map<C, string>();
  for (const answer of answers.filter(
    ({ falsePositive, falsePositiveReason }) => falsePositive && isReason(falsePositiveReason),
  )) {
    const at = (location?: { file: string; line: number }): C[] =>
      diagnostics.filter(({ file, line }) => file === location?.file && line === location.line);
    const there = at(answer).length > 0 ? at(answer) : at(locate(answer, files));
    const fit = (diagnostic: C): number =>
      similarity(keywordsOf(diagnostic.description), keywordsOf(answer.description));
    // One refutation takes one diagnostic, however many stand on its line.
    const [meant] = there.sort((a, b) => fit(b) - fit(a));
    if (meant) reasons.set(meant, answer.falsePositiveReason);
  }
  return reasons;
}

/** Rule 7. Why so many flags block the review, if they do. */
export function blockReason(diagnostics: readonly ModelDiagnostic[]): string | undefined {
  const counted = diagnostics.filter(
    ({ confidence, status, isSettled }) => confidence !== 'low' && status !== 'fixed' && !isSettled,
  );
  const flagged = counted.filter(({ status }) => status === 'false-positive').length;
  if (counted.length < FEWEST_TO_BLOCK || flagged * 2 <= counted.length) return undefined;
  return `${flagged} of ${counted.length} model findings were flagged as false, which is how a reviewer that was talked round looks.`;
}
