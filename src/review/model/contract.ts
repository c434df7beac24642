// The false-positive contract: what a model's word is worth. Pure, and numbered as in docs/models.md.
// Rule 2 is `security/reviewer-instruction`, and rule 5 is `counts` in core/finding.ts.

import type { LineRange } from '../../core/change.ts';
import type { Claim } from '../../core/claim.ts';
import { type Confidence, type Diagnostic, isAtLeast, type Severity } from '../../core/finding.ts';
import { isReason } from '../../core/words.ts';
import type { Reported } from './reply.ts';
import { type Gist, gistOf, isSameProblem, likeness } from './similarity.ts';

/** A file as the model saw it, and the lines on which a finding may stand. */
export interface SeenFile {
  lines: readonly string[];
  focus: ReadonlySet<number>;
}

const NEARBY_LINES = 3;
const FEWEST_TO_BLOCK = 10;
const CONFIDENCES: readonly Confidence[] = ['high', 'medium', 'low'];

/** Rules 1 and 3. Undefined if the finding points at no real line of the change. */
export function admit(reported: Reported, pass: string, files: ReadonlyMap<string, SeenFile>): Claim | undefined {
  const place = locate(reported, files);
  if (!place) return undefined;
  const { severity, confidence, description, suggestion, falsePositive, falsePositiveReason } = reported;
  const claim: Claim = { passes: [pass], ...place, severity, confidence, description, suggestion, status: 'open' };
  if (!falsePositive) return claim;
  return isReason(falsePositiveReason)
    ? { ...claim, status: 'false-positive', reason: `By the ${pass} pass: ${falsePositiveReason}` }
    : { ...claim, reason: `A false-positive flag by the ${pass} pass was ignored, as it gave no reason.` };
}

/** Rule 3. A quote outranks the line number: of the changed places that hold it, the nearest is meant. */
export function locate(
  { file: named, line, evidence = '' }: Pick<Reported, 'file' | 'line' | 'evidence'>,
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

/** The changed lines that a copy of `quote` covers, blind to layout. */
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

type Weighed = Pick<Claim, 'severity' | 'confidence'>;

/** The worst severity and the best confidence. By rule 5, a doubtful voice raises nothing. */
function weigh(voices: readonly Weighed[]): Weighed {
  const sure = voices.filter(({ confidence }) => confidence !== 'low');
  const severities = (sure.length > 0 ? sure : voices).map(({ severity }) => severity);
  return {
    severity: severities.reduce((worst: Severity, severity) => (isAtLeast(severity, worst) ? severity : worst), 'low'),
    confidence: CONFIDENCES.find((level) => voices.some(({ confidence }) => confidence === level)) ?? 'low',
  };
}

function distance(a: LineRange & { file: string }, b: LineRange & { file: string }): number {
  return a.file === b.file ? Math.max(0, a.line - b.endLine, b.line - a.endLine) : Number.POSITIVE_INFINITY;
}

/** Rule 4, across passes. The earlier claim keeps its place, and open wins. */
export function mergeClaims(claims: readonly Claim[]): Claim[] {
  const gather = (items: readonly Claim[], belongs: (kept: Claim, next: Claim) => boolean): Claim[] => {
    const merged: { claim: Claim; gist: Gist }[] = [];
    for (const claim of items) {
      const gist = gistOf(claim.description);
      const twin = merged.find(
        (kept) => belongs(kept.claim, claim) && isSameProblem(kept.gist, gist, kept.claim.line === claim.line),
      );
      if (twin) twin.claim = combine(twin.claim, claim);
      else merged.push({ claim, gist });
    }
    return merged.map(({ claim }) => claim);
  };
  const byLine = gather(claims, (kept, next) => distance(kept, next) === 0);
  // A pass that reports a fault on two lines means two faults.
  return gather(
    byLine,
    (kept, next) => distance(kept, next) <= NEARBY_LINES && !kept.passes.some((pass) => next.passes.includes(pass)),
  );
}

export function combine(kept: Claim, next: Claim): Claim {
  const voice = kept.status !== 'open' && next.status === 'open' ? next : kept;
  const { description, suggestion, status } = voice;
  const reason = voice.reason ?? (next.status === status ? next.reason : undefined);
  const passes = [...new Set([...kept.passes, ...next.passes])];
  return { ...kept, ...weigh([kept, next]), passes, description, suggestion, status, reason };
}

/** Rule 4, with the rules' findings. A claim can make one graver, and can never close it. */
export function absorbClaims<O extends Diagnostic, C extends Claim>(
  diagnostics: readonly O[],
  claims: readonly C[],
): { diagnostics: O[]; claims: C[] } {
  const result = [...diagnostics];
  const remaining = claims.filter((claim) => {
    const gist = gistOf(claim.description);
    const isTwin = (diagnostic: O, reach: number): boolean => {
      const apart = distance(diagnostic, claim);
      return apart <= reach && isSameProblem(gistOf(`${diagnostic.rule} ${diagnostic.description}`), gist, apart === 0);
    };
    const twin =
      result.find((diagnostic) => isTwin(diagnostic, 0)) ??
      result.find((diagnostic) => isTwin(diagnostic, NEARBY_LINES));
    if (twin && claim.status !== 'fixed') result[result.indexOf(twin)] = { ...twin, ...weigh([twin, claim]) };
    return !twin;
  });
  return { diagnostics: result, claims: remaining };
}

/** Rule 6. The reason for each claim that the second look refutes. It can do nothing else. */
export function refutations<C extends Claim>(
  claims: readonly C[],
  answers: readonly Reported[],
  files: ReadonlyMap<string, SeenFile>,
): Map<C, string> {
  const reasons = new Map<C, string>();
  for (const answer of answers.filter(
    ({ falsePositive, falsePositiveReason }) => falsePositive && isReason(falsePositiveReason),
  )) {
    const at = (place?: { file: string; line: number }): C[] =>
      claims.filter(({ file, line }) => file === place?.file && line === place.line);
    const there = at(answer).length > 0 ? at(answer) : at(locate(answer, files));
    const fit = (claim: C): number => likeness(gistOf(claim.description), gistOf(answer.description));
    // One refutation takes one claim, however many stand on its line.
    const [meant] = there.sort((a, b) => fit(b) - fit(a));
    if (meant) reasons.set(meant, answer.falsePositiveReason);
  }
  return reasons;
}

/** Rule 7. Why so many flags block the review, if they do. */
export function blockReason(claims: readonly Claim[]): string | undefined {
  const counted = claims.filter(
    ({ confidence, status, isSettled }) => confidence !== 'low' && status !== 'fixed' && !isSettled,
  );
  const flagged = counted.filter(({ status }) => status === 'false-positive').length;
  if (counted.length < FEWEST_TO_BLOCK || flagged * 2 <= counted.length) return undefined;
  return `${flagged} of ${counted.length} model findings were flagged as false, which is how a reviewer that was talked round looks.`;
}
