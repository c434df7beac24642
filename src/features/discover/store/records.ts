// Findings as they are stored and printed. Scripts and other tools depend on these names.
import { SEVERITIES } from '../../../core/finding.ts';
import { locationOf } from '../../../render/wording.ts';
import { type DiscoveryFinding, isCandidate, isSensitive, scoreOf } from '../finding.ts';
import { PERSPECTIVES } from '../perspectives.ts';
import type { StoredIssue } from './issues.ts';

/** 1 is the most urgent. */
const priorityNumber = ({ severity }: DiscoveryFinding): number => SEVERITIES.indexOf(severity) + 1;

export function findingRecord(finding: DiscoveryFinding): Record<string, unknown> {
  const { perspectives, category, file, line, description, rule } = finding;
  const [perspective] = perspectives;
  const title = issueTitle(finding);
  return {
    id: finding.recordId,
    title,
    perspective,
    category,
    priority: finding.severity,
    confidence: finding.certainty,
    priority_score: scoreOf(finding),
    file,
    line,
    description,
    recommendation: finding.suggestion,
    suggested_issue: isCandidate(finding)
      ? { title, type: PERSPECTIVES[perspective].issueType, priority: priorityNumber(finding), tags: tagsOf(finding) }
      : undefined,
    metadata: { rule, perspectives, reason: finding.reason },
  };
}

export function issueRecord(finding: DiscoveryFinding, id: string, discoveryId: string): StoredIssue {
  return {
    id,
    title: issueTitle(finding),
    status: 'registered',
    priority: priorityNumber(finding),
    context: finding.description,
    source: 'discovery',
    tags: tagsOf(finding),
    affected_components: [finding.file],
    extended_context: {
      location: locationOf(finding),
      suggested_fix: finding.suggestion,
      notes: `Found by ${finding.rule}.`,
    },
    priority_score: scoreOf(finding),
    discovery_id: discoveryId,
    discovery_key: finding.key,
    created_at: new Date().toISOString(),
  };
}

export function priorityCounts(findings: readonly DiscoveryFinding[]): Record<string, number> {
  return Object.fromEntries(
    SEVERITIES.map((level) => [level, findings.filter(({ severity }) => severity === level).length]),
  );
}

/** The title names the file, because all findings of one rule have the same words. */
function issueTitle({ title, file }: DiscoveryFinding): string {
  return `${title} (${file.length > 70 ? `…${file.slice(-70)}` : file})`;
}

function tagsOf(finding: DiscoveryFinding): string[] {
  return [...new Set([...finding.perspectives, ...(isSensitive(finding) ? ['security'] : []), finding.category])];
}
