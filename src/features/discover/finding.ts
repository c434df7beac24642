import { groupBy } from '../../core/collections.ts';
import { byLocation, type Confidence, type Finding, isAtLeast, isByModel, type Severity } from '../../core/finding.ts';
import { mergeDuplicates, mergeIntoRules } from '../../review/model/merge.ts';
import type { Perspective } from './perspectives.ts';

export interface DiscoveryFinding extends Finding {
  /** Every perspective that reported it. It is filed under the first. */
  perspectives: [Perspective, ...Perspective[]];
  category: string;
  title: string;
  /** The confidence as a number from 0 to 1. */
  certainty: number;
  /** Hashes of its code and its path, by which a later run recognises it. Only a run's final findings have one. */
  key?: string;
  /** Its id in the run's files, `dsc-PERSPECTIVE-NNN-HASH`. Only a run's final findings have one. */
  recordId?: string;
}

export const CERTAINTY: Record<Confidence, number> = { high: 0.9, medium: 0.7, low: 0.4 };
const WEIGHTS: Record<Severity, number> = { critical: 1, high: 0.8, medium: 0.5, low: 0.2 };

/** A model can describe a vulnerability from any perspective, so its words are checked too. */
const SECURITY_WORDS =
  /secur|vulnerab|exploit|attacker|(?<!dependency )inject|\b(?:xss|csrf|ssrf|idor|rce|redos)\b|traversal|authori[sz]|authenticat|credential|password|secret|privilege|saniti[sz]/i;

type Scored = Pick<DiscoveryFinding, 'severity' | 'certainty'>;

export function scoreOf({ severity, certainty }: Scored): number {
  return Math.round(WEIGHTS[severity] * certainty * 1e4) / 1e4;
}

export function isCandidate(finding: Scored): boolean {
  const { severity, certainty } = finding;
  return isAtLeast(severity, 'high') || scoreOf(finding) >= 0.7 || (severity === 'medium' && certainty >= 0.9);
}

export function isExecutable({ severity, certainty }: Scored): boolean {
  return isAtLeast(severity, 'high') && certainty >= 0.7;
}

/** Whether publishing the finding could disclose a vulnerability. */
export function isSensitive(finding: DiscoveryFinding): boolean {
  if (finding.perspectives.includes('security')) return true;
  return isByModel(finding) && SECURITY_WORDS.test(`${finding.title} ${finding.description} ${finding.suggestion}`);
}

export function bestFirst(a: DiscoveryFinding, b: DiscoveryFinding): number {
  return scoreOf(b) - scoreOf(a) || byLocation(a, b);
}

/** Merges reports of one problem, as a review does. A model's report can only raise the score of a rule's finding. */
export function mergeFindings(findings: readonly DiscoveryFinding[]): DiscoveryFinding[] {
  return [...groupBy(findings, ({ file }) => file).values()].flatMap((inFile) => {
    const byRules = inFile.filter((finding) => !isByModel(finding));
    const merged = mergeIntoRules(byRules, inFile.filter(isByModel), combine);
    return [...merged.byRules, ...mergeDuplicates(merged.byModel, ({ rule }) => [rule], combine)];
  });
}

/** Severity and certainty come from one report, so that an unsure "critical" does not get another's certainty. */
function combine(kept: DiscoveryFinding, next: DiscoveryFinding): DiscoveryFinding {
  const { severity, certainty, confidence } = scoreOf(next) > scoreOf(kept) ? next : kept;
  const others = next.perspectives.filter((name) => !kept.perspectives.includes(name));
  return { ...kept, severity, certainty, confidence, perspectives: [...kept.perspectives, ...others] };
}
