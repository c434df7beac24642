import type { Finding } from '../core/finding.ts';
import { titleOf } from '../core/finding.ts';
import type { ReportSection } from '../core/report.ts';
import { cachedTokensUsed, type Report, tokensUsed } from '../core/report.ts';
import { isHighRisk } from './risk.ts';

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Scripts depend on this shape, so each field is named here and no internal one leaks in. */
export function publicReport(report: Report, sections: readonly ReportSection[]): Record<string, unknown> {
  return {
    verdict: report.verdict,
    base: report.baseSha ?? null,
    head: report.headSha ?? null,
    filesReviewed: report.filesReviewed,
    checks: report.checks.map(({ id, status, reason, tokens, cachedTokens, coverage }) => ({
      id,
      status,
      reason,
      tokens,
      cachedTokens,
      files: coverage,
    })),
    findings: report.findings.map(publicFinding),
    ...Object.assign({}, ...sections.map(({ json }) => json)),
    notReviewed: report.notReviewed,
    notes: report.notes,
    addedSuppressions: report.addedSuppressions ?? [],
    addedExclusions: report.addedExclusions ?? [],
    tokens: tokensUsed(report),
    cachedTokens: cachedTokensUsed(report) || undefined,
    risk: report.risk?.map((entry) => ({ ...entry, highRisk: isHighRisk(entry) })),
    block: report.block,
    ruling: report.ruling,
  };
}

function publicFinding(finding: Finding): Record<string, unknown> {
  const {
    id,
    rule,
    file,
    line,
    endLine,
    severity,
    confidence,
    description,
    suggestion,
    status,
    reason,
    fix,
    merged,
    loweredFrom,
  } = finding;
  const title = titleOf(finding);
  return {
    id,
    rule,
    file,
    line,
    endLine,
    severity,
    confidence,
    title,
    description,
    suggestion,
    status,
    reason,
    fix,
    merged,
    loweredFrom,
  };
}
