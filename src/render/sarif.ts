import type { Fix, Log, ReportingDescriptor, Result } from 'sarif';
import type { Finding, Severity } from '../core/finding.ts';
import { packageVersion } from '../core/package.ts';
import { isUnfinished, type Report } from '../core/report.ts';
import type { RuleMeta } from '../core/rule.ts';
import { encodePath } from './escape.ts';
import { blockerLines } from './wording.ts';

const LEVELS: Record<Severity, Result.level> = { critical: 'error', high: 'error', medium: 'warning', low: 'note' };

/** The scores by which GitHub code scanning sorts security alerts into the same four bands. */
const SECURITY_SCORES: Record<Severity, string> = { critical: '9.5', high: '8.0', medium: '5.5', low: '2.0' };

export function toSarif(report: Report, rules: readonly RuleMeta[]): Log {
  const findings = report.findings.filter((finding) => finding.status !== 'fixed');
  const ruleIds = [...new Set(findings.map((finding) => finding.rule))];
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {
          driver: {
            name: 'Proofmark',
            version: packageVersion(),
            rules: ruleIds.map((id) => describeRule(id, rules)),
          },
        },
        invocations: [
          {
            executionSuccessful: !isUnfinished(report),
            toolExecutionNotifications: blockerLines(report).map((text) => ({ level: 'error', message: { text } })),
          },
        ],
        results: findings.map((finding) => toResult(finding, ruleIds.indexOf(finding.rule))),
        properties: { verdict: report.verdict },
      },
    ],
  };
}

function describeRule(id: string, rules: readonly RuleMeta[]): ReportingDescriptor {
  const rule = rules.find((candidate) => candidate.id === id);
  if (!rule) return { id };
  const score = id.startsWith('security/') ? { 'security-severity': SECURITY_SCORES[rule.severity] } : {};
  return {
    id,
    shortDescription: { text: rule.summary },
    fullDescription: { text: rule.explanation },
    defaultConfiguration: { level: LEVELS[rule.severity] },
    properties: { tags: [id.slice(0, id.indexOf('/'))], ...score },
  };
}

function toResult(finding: Finding, ruleIndex: number): Result {
  const artifactLocation = { uri: encodePath(finding.file) };
  return {
    ruleId: finding.rule,
    ruleIndex,
    level: LEVELS[finding.severity],
    // Brackets would be read as an embedded link.
    message: { text: `${finding.description} ${finding.suggestion}`.replace(/[[\]]/g, '\\$&') },
    locations: [
      { physicalLocation: { artifactLocation, region: { startLine: finding.line, endLine: finding.endLine } } },
    ],
    partialFingerprints: { 'proofmark/v1': finding.id },
    suppressions: finding.status === 'open' ? undefined : [{ kind: 'external', justification: finding.reason }],
    fixes: toFixes(finding),
    properties: { severity: finding.severity, confidence: finding.confidence },
  };
}

function toFixes({ file, fix }: Finding): Fix[] | undefined {
  if (!fix) return undefined;
  const replacement = {
    deletedRegion: { startLine: fix.line, startColumn: 1, endLine: fix.endLine + 1, endColumn: 1 },
    insertedContent: { text: fix.lines.map((line) => `${line}\n`).join('') },
  };
  return [{ artifactChanges: [{ artifactLocation: { uri: encodePath(file) }, replacements: [replacement] }] }];
}
