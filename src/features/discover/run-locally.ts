// A discovery that keeps its files under `.workflow/issues/` as it goes.

import type { Search } from '../../adapters/models/exa.ts';
import type { Change } from '../../core/change.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import type { Discovery, DiscoveryContext } from './discovery.ts';
import { explore, type Round } from './explore.ts';
import type { Perspective } from './perspectives.ts';
import type { Plan } from './plan.ts';
import { type Research, researchPerspectives } from './research.ts';
import { scan } from './scan.ts';
import type { StoredIssue } from './store/issues.ts';
import { findingIds, findingRecord } from './store/records.ts';
import { savePerspectives, saveResults, saveRound, targetRecord } from './store/results.ts';
import { Run } from './store/run.ts';

export interface Site {
  root: string;
  pattern: string;
  target: Change;
  means: DiscoveryContext;
}

export interface FinishedRun {
  run: Run;
  discovery: Discovery;
  candidates: StoredIssue[];
  research?: Research[];
  plan?: Plan;
  rounds?: number;
}

export function scanLocally(site: Site, perspectives: Perspective[], search?: Search): Promise<FinishedRun> {
  return recorded(site, 'DSC', { external_research: { enabled: !!search, completed: false } }, async (run, means) => {
    const research = search && (await researchPerspectives(site.target, perspectives, search));
    const errors = new Set(research?.flatMap(({ error }) => error ?? []));
    if (research) {
      await run.write('external-research.json', { discovery_id: run.id, research });
      await run.update({ external_research: { enabled: true, completed: errors.size === 0 } });
    }
    const discovery = await scan(site.target, perspectives, means, research);
    discovery.notes.push(...[...errors].map((error) => `The external research failed: ${error}.`));
    await savePerspectives(run, discovery, means.model?.name);
    return {
      run,
      discovery,
      research,
      candidates: await saveResults(run, discovery, { subject: site.pattern, research }),
    };
  });
}

export function exploreLocally(
  site: Site,
  options: { prompt: string; depth: string; maxRounds: number },
): Promise<FinishedRun> {
  const { depth, maxRounds } = options;
  const prompt = redact(options.prompt);
  const fields = { type: 'prompt-driven', prompt, scope: site.pattern, depth, max_iterations: maxRounds };
  return recorded(site, 'DBP', fields, async (run, means) => {
    const rounds: Round[] = [];
    const onRound = (round: Round): Promise<void> => {
      rounds.push(round);
      return saveRound(run, rounds);
    };
    const discovery = await explore(site.target, { prompt, maxRounds, onRound }, means);
    const { plan, modelName, findings } = discovery;
    await run.write('plan.json', plan);
    const cumulative_findings = [...findingIds(findings)].map(([finding, id]) => findingRecord(finding, id));
    await run.update({ intent_type: plan.intent_type, model: modelName, cumulative_findings });
    const candidates = await saveResults(run, discovery, {
      subject: prompt,
      totals: { total_iterations: rounds.length },
    });
    return { run, discovery, plan, rounds: rounds.length, candidates };
  });
}

async function recorded(
  { root, pattern, target, means }: Site,
  kind: 'DSC' | 'DBP',
  fields: object,
  work: (run: Run, means: DiscoveryContext) => Promise<FinishedRun>,
): Promise<FinishedRun> {
  const run = await Run.start(root, kind, { target_pattern: pattern, target: targetRecord(target), ...fields });
  const report: DiscoveryContext['report'] = async (step) => {
    await Promise.all([means.report?.(step), run.recordStep(step)]);
  };
  try {
    return await work(run, { ...means, report });
  } catch (error) {
    await run.update({ error: redact(messageOf(error)) });
    throw error;
  }
}
