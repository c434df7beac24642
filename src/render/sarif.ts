import type { Fix, Log, ReportingDescriptor, Result } from 'sarif';
import { counts, type Finding, type Severity } from '../core/finding.ts';
import { packageVersion } from '../core/package.ts';
import { isUnfinished, type Report } from '../core/report.ts';
import type { RuleMeta } from '../core/rule.ts';
import { encodePath } from './escape.ts';
import { blockerLines } from './wording.ts';

type RuleText = Pick<RuleMeta, 'summary' | 'explanation'>;

const LEVELS: Record<Severity, Result.level> = { critical: 'error', high: 'error', medium: 'warning', low: 'note' };

/** The scores by which GitHub code scanning sorts security alerts into the same four bands. */
const SECURITY_SCORES: Record<Severity, string> = { critical: '9.5', high: '8.0', medium: '5.5', low: '2.0' };

export function toSarif(report: Report, rules: readonly RuleMeta[]): Log {
  // GitHub code scanning opens an alert for every result, even one with `suppressions`.
  // https://github.com/github/codeql-action/issues/1230
  const findings = report.findings.filter(counts);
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
        columnKind: 'utf16CodeUnits',
        results: findings.map((finding) => toResult(finding, ruleIds.indexOf(finding.rule))),
        properties: { verdict: report.verdict },
      },
    ],
  };
}

function describeRule(id: string, rules: readonly RuleMeta[]): ReportingDescriptor {
  const rule = rules.find((candidate) => candidate.id === id);
  if (!rule) return { id, ...descriptions(unlistedRule(id)) };
  const score = id.startsWith('security/') ? { 'security-severity': SECURITY_SCORES[rule.severity] } : {};
  return {
    id,
    ...descriptions(rule),
    defaultConfiguration: { level: LEVELS[rule.severity] },
    properties: { tags: [id.slice(0, id.indexOf('/'))], ...score },
  };
}

function descriptions({ summary, explanation }: RuleText): Omit<ReportingDescriptor, 'id'> {
  return { shortDescription: { text: summary }, fullDescription: { text: explanation }, help: { text: explanation } };
}

/** Model passes and custom rules have no metadata. What one finding says would be wrong for the rule's others. */
function unlistedRule(id: string): RuleText {
  const advice = 'Each result says what is wrong and what to do.';
  if (id.startsWith('model/')) {
    const pass = id.slice('model/'.length);
    return {
      summary: `A finding of the model's ${pass} pass`,
      explanation: `A language model reported this when it read the change in its ${pass} pass. It can be mistaken. ${advice}`,
    };
  }
  return {
    summary: `A finding of the rule ${id}`,
    explanation: `The rule ${id} is this repository's own, and is not built into Proofmark. ${advice}`,
  };
}

function toResult(finding: Finding, ruleIndex: number): Result {
  const artifactLocation = { uri: encodePath(finding.file) };
  const { line, endLine, columns } = finding;
  const region = { startLine: line, startColumn: columns?.start, endLine, endColumn: columns?.end };
  return {
    ruleId: finding.rule,
    ruleIndex,
    level: LEVELS[finding.severity],
    // Brackets would be read as an embedded link.
    message: { text: `${finding.description} ${finding.suggestion}`.replace(/[[\]]/g, '\\$&') },
    locations: [{ physicalLocation: { artifactLocation, region } }],
    partialFingerprints: { 'proofmark/v1': finding.id },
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
