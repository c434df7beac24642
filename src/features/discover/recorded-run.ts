// A search on the command line, which writes its files under `.workflow/issues/` as it goes.

import type { Search } from '../../adapters/models/exa.ts';
import type { Change } from '../../core/change.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { oneLine } from '../../render/escape.ts';
import { findingBlock, painter } from '../../render/text.ts';
import type { Discovery, DiscoveryContext } from './discovery.ts';
import { explore, type Round } from './explore.ts';
import { isCandidate } from './finding.ts';
import type { Perspective } from './perspectives.ts';
import type { Plan } from './plan.ts';
import { type Research, researchPerspectives } from './research.ts';
import { scan } from './scan.ts';
import type { StoredIssue } from './store/issues.ts';
import { findingRecord } from './store/records.ts';
import { savePerspectives, saveResults, saveRound, targetRecord } from './store/results.ts';
import { Run } from './store/run.ts';
import { stepLine, totalsLine } from './summary.ts';

const MAX_LISTED = 30;

export interface SearchInput extends DiscoveryContext {
  root: string;
  pattern: string;
  target: Change;
}

export interface FinishedRun {
  run: Run;
  discovery: Discovery;
  candidates: StoredIssue[];
  research?: Research[];
  plan?: Plan;
  rounds?: number;
}

export function recordScan(input: SearchInput, perspectives: Perspective[], search?: Search): Promise<FinishedRun> {
  const fields = { external_research: { enabled: !!search, completed: false } };
  return withRun(input, 'DSC', fields, async (run, context) => {
    const research = search && (await researchPerspectives(input.target, perspectives, search));
    const errors = new Set(research?.flatMap(({ error }) => error ?? []));
    if (research) {
      await run.write('external-research.json', { discovery_id: run.id, research });
      await run.update({ external_research: { enabled: true, completed: errors.size === 0 } });
    }
    const discovery = await scan(input.target, perspectives, context, research);
    discovery.notes.push(...[...errors].map((error) => `The external research failed: ${error}.`));
    await savePerspectives(run, discovery, context.model?.name);
    const candidates = await saveResults(run, discovery, { subject: input.pattern, research });
    return { run, discovery, research, candidates };
  });
}

export function recordExploration(input: SearchInput, typed: string, depth: string, maxRounds: number) {
  const prompt = redact(typed);
  const fields = { type: 'prompt-driven', prompt, scope: input.pattern, depth, max_iterations: maxRounds };
  return withRun(input, 'DBP', fields, async (run, context) => {
    const onRound = (rounds: readonly Round[]): Promise<void> => saveRound(run, rounds);
    const discovery = await explore(input.target, { prompt, maxRounds, onRound }, context);
    const { plan, modelName, findings, rounds } = discovery;
    await run.write('plan.json', plan);
    await run.update({
      intent_type: plan.intent_type,
      model: modelName,
      cumulative_findings: findings.map(findingRecord),
    });
    const candidates = await saveResults(run, discovery, { subject: prompt, totals: { total_iterations: rounds } });
    return { run, discovery, plan, rounds, candidates };
  });
}

async function withRun(
  input: SearchInput,
  kind: 'DSC' | 'DBP',
  fields: object,
  work: (run: Run, context: DiscoveryContext) => Promise<FinishedRun>,
): Promise<FinishedRun> {
  const { root, pattern, target } = input;
  const run = await Run.start(root, kind, { target_pattern: pattern, target: targetRecord(target), ...fields });
  try {
    return await work(run, { ...input, onStep: (step) => Promise.all([input.onStep?.(step), run.recordStep(step)]) });
  } catch (error) {
    await run.update({ error: redact(messageOf(error)) });
    throw error;
  }
}

export function runText({ run, discovery, plan, rounds, research = [] }: FinishedRun): string {
  const notes = discovery.notes.map(oneLine);
  if (plan && rounds === 0) {
    const dimensions = plan.dimensions.map(({ name, description }) => `  ${name}: ${oneLine(description)}`);
    return [...notes, `The plan (${plan.intent_type}):`, ...dimensions, `Saved in ${run.path}/plan.json`].join('\n');
  }
  const candidates = discovery.findings.filter(isCandidate);
  const sources = research.flatMap(({ perspective, sources }) =>
    sources.map(({ url }) => `Source for ${perspective}: ${url}`),
  );
  return [
    ...candidates.slice(0, MAX_LISTED).map((finding) => `${findingBlock(finding, painter(false))}\n`),
    ...(candidates.length > MAX_LISTED ? [`…and ${candidates.length - MAX_LISTED} more.\n`] : []),
    ...[...discovery.steps.map(stepLine), ...sources].map(oneLine),
    ...notes,
    `${totalsLine(discovery)} See ${run.path}/summary.md`,
  ].join('\n');
}

/** Scripts depend on this shape. */
export function runDocument({ run, discovery, candidates, plan, rounds, research }: FinishedRun): object {
  return {
    discovery_id: run.id,
    path: run.path,
    files_scanned: discovery.filesScanned,
    [plan ? 'dimensions' : 'perspectives']: discovery.steps.map(({ durationMs: _, ...step }) => step),
    plan,
    iterations: rounds,
    findings: discovery.findings.map(findingRecord),
    candidates,
    research,
    notes: discovery.notes,
  };
}
