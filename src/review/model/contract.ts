// The false-positive contract limits what a model's answer can do. It is pure, and numbered as in docs/models.md.
// Rule 2 is `security/reviewer-instruction`, and rule 5 is `counts` in core/finding.ts.

import { groupBy } from '../../core/collections.ts';
import {
  type Confidence,
  type Diagnostic,
  isAtLeast,
  isLoweredPast,
  SEVERITIES,
  type Severity,
} from '../../core/finding.ts';
import { isReason } from '../../core/words.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import type { SeenFile } from './locate.ts';
import { locate } from './locate.ts';
import { mergeDuplicates, mergeIntoRules } from './merge.ts';
import type { ReplyEntry } from './reply.ts';

const FEWEST_TO_BLOCK = 10;
const CONFIDENCES: readonly Confidence[] = ['high', 'medium', 'low'];

/** Rules 1 and 3. Undefined if the finding points at no real line of the change. */
export function admit(
  reported: ReplyEntry,
  pass: string,
  files: ReadonlyMap<string, SeenFile>,
): ModelDiagnostic | undefined {
  const located = locate(reported, files);
  if (!located) return undefined;
  const { quotedLine, ...location } = located;
  const description = quotedLine
    ? `${reported.description} See \`${location.file}:${quotedLine}\`.`
    : reported.description;
  const { severity, confidence, suggestion, falsePositive, falsePositiveReason } = reported;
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

/** What the second look says of one finding. */
export interface Decision
  extends Partial<Pick<Diagnostic, 'severity' | 'title' | 'description' | 'suggestion' | 'fix'>> {
  /** Why the finding does not hold. */
  refutation?: string;
  severityReason?: string;
  /** The index of the finding that has the same root cause. */
  mergeInto?: number;
}

/**
 * How far the second look may go with a finding. One from an earlier review can only take in new ones, so that a
 * push cannot be repeated until a model relents. If the code around it has changed, it can also be found fixed.
 */
export type Standing = 'new' | 'earlier' | 'earlier, edited';

/**
 * Rule 6. Applies the second look's decisions, by index. Only a finding with a standing can be touched or merged
 * into, and the caller gives none to a finding that is closed. Nothing is removed, and the order stays.
 */
export function applyDecisions(
  findings: readonly ModelDiagnostic[],
  standings: ReadonlyMap<number, Standing>,
  decisions: ReadonlyMap<number, Decision>,
  newCause: (index: number) => string,
): ModelDiagnostic[] {
  const edited = findings.map((finding, index) => {
    const [standing, decision] = [standings.get(index), decisions.get(index)];
    return standing && decision && finding.status === 'open' ? decide(finding, standing, decision) : finding;
  });

  // An earlier finding leads its group, because its comment is posted already. Two of those never merge.
  const leaders = new Map<number, number>();
  const leaderOf = (index: number): number => (leaders.has(index) ? leaderOf(leaders.get(index) ?? index) : index);
  const isOpen = (index: number): boolean => standings.has(index) && edited[index]?.status === 'open';
  for (const [index, { mergeInto }] of decisions) {
    if (mergeInto === undefined || !isOpen(index) || !isOpen(mergeInto)) continue;
    const [from, to] = [leaderOf(index), leaderOf(mergeInto)];
    if (from !== to && standings.get(from) === 'new') leaders.set(from, to);
    else if (from !== to && standings.get(to) === 'new') leaders.set(to, from);
  }

  const led = new Set([...leaders.keys()].map(leaderOf));
  const fixed = new Map(
    edited.flatMap((finding, index) =>
      finding.cause && finding.status === 'fixed' && standings.has(index) ? [[finding.cause, finding.reason]] : [],
    ),
  );
  return edited.map((finding, index) => {
    if (finding.cause && finding.status === 'open' && fixed.has(finding.cause))
      return { ...finding, status: 'fixed', reason: fixed.get(finding.cause) };
    const leader = leaderOf(index);
    if (!led.has(leader)) return finding;
    return { ...finding, cause: edited[leader]?.cause ?? newCause(leader), isMerged: leader !== index || undefined };
  });
}

function decide(finding: ModelDiagnostic, standing: Standing, decision: Decision): ModelDiagnostic {
  const { refutation = '', severity = finding.severity, severityReason = '', title, fix } = decision;
  if (isReason(refutation) && standing !== 'earlier')
    return {
      ...finding,
      status: standing === 'new' ? 'false-positive' : 'fixed',
      reason: `By the second look: ${refutation}`,
    };
  if (standing !== 'new') return finding;

  const description = decision.description || finding.description;
  const reworded = { ...finding, title, description, suggestion: decision.suggestion || finding.suggestion, fix };
  if (isAtLeast(severity, finding.severity)) return { ...reworded, severity };
  if (!isReason(severityReason)) return reworded;
  const reason = `Lowered from ${finding.severity} by the second look: ${severityReason}`;
  return { ...reworded, severity, loweredFrom: finding.severity, reason };
}

/** When the report that led a cause is gone with its line, the next one leads, so that merging closes nothing. */
export function withLeaders<T extends ModelDiagnostic>(findings: readonly T[]): T[] {
  const led = new Set(findings.flatMap(({ cause, isMerged }) => (isMerged ? [] : cause)));
  return findings.map((finding) => {
    if (!finding.isMerged || led.has(finding.cause)) return finding;
    led.add(finding.cause);
    return { ...finding, isMerged: undefined };
  });
}

/** Rule 4, for one root cause. Its leader lists the others, and takes the worst severity and the best confidence. */
export function foldMerged<T extends ModelDiagnostic>(findings: readonly T[]): T[] {
  const all = withLeaders(findings);
  const leaders = new Map(
    all.flatMap((finding) => (finding.cause && !finding.isMerged ? [[finding.cause, finding]] : [])),
  );
  const isFolded = ({ cause = '', isMerged, status }: T): boolean =>
    !!isMerged && leaders.get(cause)?.status === status;
  const members = groupBy(all.filter(isFolded), ({ cause }) => cause);
  return all
    .filter((finding) => !isFolded(finding))
    .map((finding) => {
      const others = finding.isMerged ? undefined : members.get(finding.cause);
      if (!others) return finding;
      const weighed = weigh([finding, ...others]);
      const [lowered] = [finding, ...others]
        .filter(({ loweredFrom }) => loweredFrom && !isAtLeast(weighed.severity, loweredFrom))
        .sort((a, b) => SEVERITIES.indexOf(a.loweredFrom ?? 'low') - SEVERITIES.indexOf(b.loweredFrom ?? 'low'));
      return {
        ...finding,
        ...weighed,
        loweredFrom: lowered?.loweredFrom,
        reason:
          finding.status !== 'open'
            ? finding.reason
            : (lowered?.reason ?? (finding.loweredFrom ? undefined : finding.reason)),
        merged: others.map(({ file, line, rule, description }) => ({ file, line, rule, description })),
      };
    });
}

/** Rule 7. Why so many flags block the review, if they do. It counts each report, before any is folded into another. */
export function blockReason(diagnostics: readonly ModelDiagnostic[], failOn: Severity): string | undefined {
  const counted = diagnostics.filter(
    ({ confidence, status, isSettled }) => confidence !== 'low' && status !== 'fixed' && !isSettled,
  );
  const lowered = counted.filter((one) => one.status === 'open' && isLoweredPast(failOn, one)).length;
  const flagged = lowered + counted.filter(({ status }) => status === 'false-positive').length;
  if (counted.length < FEWEST_TO_BLOCK || flagged * 2 <= counted.length) return undefined;
  return `${flagged} of ${counted.length} model findings were flagged as false${lowered > 0 ? ` or lowered below ${failOn}` : ''}, which is how a reviewer that was talked round looks.`;
}
