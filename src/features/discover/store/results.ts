import { isTestPath } from '../../../checks/code/languages.ts';
import { type Change, reviewedFiles } from '../../../core/change.ts';
import type { Discovery, Step } from '../discovery.ts';
import type { Round } from '../explore.ts';
import { isCandidate } from '../finding.ts';
import type { Research } from '../research.ts';
import { summaryPage } from '../summary.ts';
import type { StoredIssue } from './issues.ts';
import { findingRecord, issueRecord, priorityCounts } from './records.ts';
import type { Run } from './run.ts';

export function targetRecord(target: Change): object {
  const files = reviewedFiles(target);
  const tests = files.filter(({ path }) => isTestPath(path)).length;
  return { files_count: { source: files.length - tests, tests, total: files.length } };
}

/** A finding that several perspectives saw is in the file of each, under one id. */
export async function savePerspectives(run: Run, discovery: Discovery, modelName: string | undefined): Promise<void> {
  const record = ({ name, status, reason, durationMs }: Step): object => {
    const isOurs = ({ perspectives }: { perspectives: string[] }): boolean => perspectives.includes(name);
    const findings = discovery.findings.filter(isOurs);
    return {
      perspective: name,
      discovery_id: run.id,
      status,
      reason,
      analysis_timestamp: new Date().toISOString(),
      cli_tool_used: /^cli\/(\w+)/.exec(modelName ?? '')?.[1] ?? 'proofmark',
      model: modelName,
      analysis_duration_ms: durationMs,
      summary: {
        total_findings: findings.length,
        ...priorityCounts(findings),
        files_analyzed: status === 'skipped' ? 0 : discovery.filesScanned,
      },
      findings: findings.map(findingRecord),
      cross_references: findings
        .filter(({ perspectives }) => perspectives.length > 1)
        .map((finding) => ({
          finding_id: finding.recordId,
          related_perspectives: finding.perspectives.filter((other) => other !== name),
          reason: 'the same problem at the same place',
        })),
      set_aside: discovery.setAside.filter(isOurs).map(findingRecord),
    };
  };
  for (const step of discovery.steps) await run.write(`perspectives/${step.name}.json`, record(step));
}

export async function saveRound(run: Run, rounds: readonly Round[]): Promise<void> {
  const { number, results = [] } = rounds.at(-1) ?? {};
  for (const { dimension, findings, leads, error } of results) {
    const records = findings.map((finding) => ({ ...findingRecord(finding), status: finding.status }));
    await run.write(`iterations/${number}/${dimension}.json`, { dimension, findings: records, leads, error });
  }
  await run.update({
    iterations: rounds.map((round) => ({
      number: round.number,
      findings_count: round.results.reduce((sum, { findings }) => sum + findings.length, 0),
      new_discoveries: round.newCount,
      continued: !round.isLast,
    })),
  });
}

/** Writes the candidates and the summary, marks the run as complete, and returns the candidates. */
export async function saveResults(
  run: Run,
  discovery: Discovery,
  { subject, research = [], totals = {} }: { subject: string; research?: Research[]; totals?: object },
): Promise<StoredIssue[]> {
  await run.update({ phase: 'aggregation' });
  const issues = discovery.findings
    .filter(isCandidate)
    .map((finding, index) => issueRecord(finding, `${run.id}-${String(index + 1).padStart(3, '0')}`, run.id));
  await run.write('discovery-issues.jsonl', issues.map((issue) => `${JSON.stringify(issue)}\n`).join(''));
  await run.write('summary.md', summaryPage(run.id, subject, discovery, research));
  const results = {
    total_findings: discovery.findings.length,
    issues_generated: issues.length,
    priority_distribution: priorityCounts(discovery.findings),
    ...totals,
  };
  await run.update({ phase: 'complete', results });
  await run.updateIndex();
  return issues;
}
