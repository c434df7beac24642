import { groupBy } from '../../core/collections.ts';
import { byLocation, type Confidence, type Finding, isAtLeast, type Severity } from '../../core/finding.ts';
import { shorten } from '../../core/words.ts';
import { isSameProblem, keywordsOf } from '../../review/model/similarity.ts';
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
const NEARBY_LINES = 3;

/** A model that was asked about bugs can describe a hole too. */
const SECURITY_WORDS =
  /secur|vulnerab|exploit|attacker|(?<!dependency )inject|\b(?:xss|csrf|ssrf|idor|rce|redos)\b|traversal|authori[sz]|authenticat|credential|password|secret|privilege|saniti[sz]/i;

type Weighed = Pick<DiscoveryFinding, 'severity' | 'certainty'>;

export function scoreOf({ severity, certainty }: Weighed): number {
  return Math.round(WEIGHTS[severity] * certainty * 1e4) / 1e4;
}

export function isCandidate(finding: Weighed): boolean {
  const { severity, certainty } = finding;
  return isAtLeast(severity, 'high') || scoreOf(finding) >= 0.7 || (severity === 'medium' && certainty >= 0.9);
}

export function isExecutable({ severity, certainty }: Weighed): boolean {
  return isAtLeast(severity, 'high') && certainty >= 0.7;
}

export function isByModel({ rule }: Pick<Finding, 'rule'>): boolean {
  return rule.startsWith('model/');
}

/** Whether telling the public would disclose a weakness. */
export function isSensitive(finding: DiscoveryFinding): boolean {
  const { perspectives, title, description, suggestion } = finding;
  return (
    perspectives.includes('security') ||
    (isByModel(finding) && SECURITY_WORDS.test(`${title} ${description} ${suggestion}`))
  );
}

export function bestFirst(a: DiscoveryFinding, b: DiscoveryFinding): number {
  return scoreOf(b) - scoreOf(a) || byLocation(a, b);
}

export function firstSentence(text: string, maxLength: number): string {
  const [line = ''] = text.trim().split('\n');
  return shorten(
    line
      .slice(0, maxLength * 2)
      .replace(/(?<!\b(?:e\.g|i\.e|vs))[.!?](?:\s.*)?$/s, '')
      .trim(),
    maxLength,
  );
}

function isSameSighting(kept: DiscoveryFinding, next: DiscoveryFinding): boolean {
  const apart = Math.max(0, kept.line - next.endLine, next.line - kept.endLine);
  // One reviewer that reports a fault on two lines means two faults.
  if (kept.file !== next.file || apart > (kept.rule === next.rule ? 0 : NEARBY_LINES)) return false;
  const gist = (finding: DiscoveryFinding) =>
    keywordsOf(isByModel(finding) ? finding.description : `${finding.rule} ${finding.description}`);
  return isSameProblem(gist(kept), gist(next), apart === 0);
}

/** Merges by place and problem. The rules' findings stay apart, and a model's can only make one graver. */
export function mergeFindings(findings: readonly DiscoveryFinding[]): DiscoveryFinding[] {
  return [...groupBy(findings, ({ file }) => file).values()].flatMap((inFile) => {
    const merged = inFile.filter((finding) => !isByModel(finding));
    for (const next of inFile.filter(isByModel)) {
      const [twin] = merged
        .filter((kept) => isSameSighting(kept, next))
        .sort((a, b) => Math.abs(a.line - next.line) - Math.abs(b.line - next.line));
      if (twin) merged[merged.indexOf(twin)] = combine(twin, next);
      else merged.push(next);
    }
    return merged;
  });
}

/** Severity and certainty go together: a wild guess at "critical" must not borrow another's certainty. */
function combine(kept: DiscoveryFinding, next: DiscoveryFinding): DiscoveryFinding {
  const { severity, certainty, confidence } = scoreOf(next) > scoreOf(kept) ? next : kept;
  const others = next.perspectives.filter((name) => !kept.perspectives.includes(name));
  return { ...kept, severity, certainty, confidence, perspectives: [...kept.perspectives, ...others] };
}
