import { isCandidate } from '../../features/discover/finding.ts';
import type { FinishedRun } from '../../features/discover/run-locally.ts';
import { findingIds, findingRecord } from '../../features/discover/store/records.ts';
import { stepLine, totalsLine } from '../../features/discover/summary.ts';
import { oneLine } from '../../render/escape.ts';
import { findingBlock, painter } from '../../render/text.ts';

const LISTED = 30;

export function runText({ run, discovery, plan, rounds, research = [] }: FinishedRun): string[] {
  if (plan && rounds === 0) {
    const dimensions = plan.dimensions.map(({ name, description }) => `  ${name}: ${oneLine(description)}`);
    return [
      ...discovery.notes.map(oneLine),
      `The plan (${plan.intent_type}):`,
      ...dimensions,
      `Saved in ${run.path}/plan.json`,
    ];
  }
  const candidates = discovery.findings.filter(isCandidate);
  const sources = research.flatMap(({ perspective, sources }) =>
    sources.map(({ url }) => `Source for ${perspective}: ${url}`),
  );
  return [
    ...candidates.slice(0, LISTED).map((finding) => `${findingBlock(finding, painter(false))}\n`),
    ...(candidates.length > LISTED ? [`…and ${candidates.length - LISTED} more.\n`] : []),
    ...[...discovery.steps.map(stepLine), ...sources, ...discovery.notes].map(oneLine),
    `${totalsLine(discovery)} See ${run.path}/summary.md`,
  ];
}

/** Scripts depend on this shape. */
export function runDocument({ run, discovery, candidates, plan, rounds, research }: FinishedRun): object {
  return {
    discovery_id: run.id,
    path: run.path,
    files_scanned: discovery.filesScanned,
    [plan ? 'dimensions' : 'perspectives']: discovery.steps.map(({ name, status, reason, findings }) => ({
      name,
      status,
      reason,
      findings,
    })),
    plan,
    iterations: rounds,
    findings: [...findingIds(discovery.findings)].map(([finding, id]) => findingRecord(finding, id)),
    candidates,
    research,
    notes: discovery.notes,
  };
}
