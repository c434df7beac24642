import type { Exclusion } from '../core/change.ts';
import { groupBy } from '../core/collections.ts';
import { counts, type Finding, SEVERITIES } from '../core/finding.ts';
import { MAX_FILES } from '../core/limits.ts';
import { cachedTokensUsed, isPastLimit, type Report, tokensUsed, unreadSource, type Verdict } from '../core/report.ts';
import { nameFiles, plural } from '../core/words.ts';
import { describeRisk, isHighRisk } from './risk.ts';

const VERDICTS: Record<Verdict, string> = {
  pass: 'Passed',
  fail: 'Failed',
  blocked: 'Blocked',
  incomplete: 'Incomplete',
};

const WITHOUT_FINDINGS: Record<Verdict, string> = {
  pass: 'no findings',
  fail: 'the review was aborted',
  blocked: 'a person must decide',
  incomplete: 'the review did not finish',
};

const LISTED_EXCLUSIONS = 20;

export const EXCLUSIONS: Record<Exclusion, string> = {
  'too-large': 'over the limit of 1 MB',
  'too-many-files': `past the limit of ${plural(MAX_FILES, 'file')}`,
  binary: 'binary',
  generated: 'generated',
  vendored: 'vendored',
  lock: 'lock file',
  symlink: 'symlink',
  submodule: 'submodule',
  filtered: 'under a git filter',
  ignored: 'ignored by the config',
};

/** Such as "Failed: 3 findings (1 high, 2 low)". Holds no outside text. */
export function headline(report: Report): string {
  const open = report.findings.filter(counts);
  const bySeverity = SEVERITIES.flatMap((severity) => {
    const count = open.filter((finding) => finding.severity === severity).length;
    return count > 0 ? `${count} ${severity}` : [];
  });
  const verdict = report.verdict === 'pass' && report.ruling ? 'Passed by override' : VERDICTS[report.verdict];
  const found =
    open.length > 0 ? `${plural(open.length, 'finding')} (${bySeverity.join(', ')})` : WITHOUT_FINDINGS[report.verdict];
  return `${verdict}: ${found}${report.verdict === 'pass' ? modelLeniency(report) : ''}`;
}

/** A pass that rests on a model's second thoughts says so. */
function modelLeniency({ findings }: Report): string {
  const sure = findings.filter(({ confidence }) => confidence !== 'low');
  const flagged = sure.filter(({ status }) => status === 'false-positive').length;
  const lowered = sure.filter(({ status, loweredFrom }) => status === 'open' && loweredFrom).length;
  const parts = [
    ...(flagged > 0 ? [`flagged ${flagged} as false`] : []),
    ...(lowered > 0 ? [`lowered ${lowered}`] : []),
  ];
  return parts.length > 0 ? `; the model ${parts.join(' and ')}` : '';
}

/** The other places of a finding's root cause, as a sentence. */
export function otherLocations(finding: Finding): string {
  const others = [...new Set(finding.merged?.map(locationOf))].filter((location) => location !== locationOf(finding));
  return others.length > 0 ? `The same cause shows at ${nameFiles(others, 10).replace(/more files?$/, 'more')}.` : '';
}

export function checkNames(checks: readonly { id: string }[]): string {
  return checks.map(({ id }) => `\`${id}\``).join(', ');
}

/** Why the review is blocked or not whole, a sentence for each cause. */
export function blockerLines(report: Report): string[] {
  const failed = report.checks.filter((check) => check.status === 'failed');
  const pastLimit = unreadSource(report);
  return [
    ...(report.block ? [report.block.reason] : []),
    ...[...groupBy(failed, ({ reason }) => reason)].map(
      ([reason, checks]) => `${checkNames(checks)} failed: ${reason}`,
    ),
    ...(pastLimit.length > 0 ? [`${plural(pastLimit.length, 'source file')} went past a limit, unreviewed.`] : []),
  ];
}

/** A sentence for each suppression that the change adds and each risky file, the checks' notes, and the cost. */
export function noteLines(report: Report): string[] {
  const { notes, addedSuppressions = [], risk = [] } = report;
  const added = addedSuppressions.map((entry) => {
    const subject = `\`${locationOf(entry)}\` adds a suppression of \`${entry.rules.join(', ')}\``;
    return entry.objection ? `${subject}, which does not count: ${entry.objection}.` : `${subject}: ${entry.reason}`;
  });
  const risky = risk.filter(isHighRisk).map((entry) => `\`${entry.file}\`: ${describeRisk(entry)}`);
  const tokens = tokensUsed(report);
  const cached = cachedTokensUsed(report);
  const fromCache = cached > 0 ? `, including ${plural(cached, 'cached token')}` : '';
  return [
    ...added,
    ...addedExclusionLines(report),
    ...notes,
    ...risky,
    ...(tokens > 0 ? [`The model used ${plural(tokens, 'token')}${fromCache}.`] : []),
  ];
}

function addedExclusionLines({ addedExclusions = [] }: Report): string[] {
  return [...groupBy(addedExclusions, ({ isReviewed }) => isReviewed)].map(([isReviewed, entries]) => {
    const files = nameFiles(
      entries.map(({ file }) => file),
      LISTED_EXCLUSIONS,
    );
    const outcome = isReviewed ? ', which does not count, as its author has no write access' : ', and so out of review';
    return `The change marks ${plural(entries.length, 'file')} as generated or vendored${outcome}: ${files}.`;
  });
}

export function rulingSentence({ ruling }: Report): string | undefined {
  if (!ruling) return undefined;
  return `${ruling.kind === 'abort' ? 'Aborted' : 'Overridden'} by ${ruling.by}${ruling.reason ? `: ${ruling.reason}` : '.'}`;
}

/** Files past a limit come first, as they are the ones that matter when the list is cut. */
export function notReviewedInOrder(report: Report): Report['notReviewed'] {
  return report.notReviewed.toSorted((a, b) => Number(isPastLimit(b.reason)) - Number(isPastLimit(a.reason)));
}

export function locationOf({ file, line }: Pick<Finding, 'file' | 'line'>): string {
  return `${file}:${line}`;
}
