import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { ModelError } from '../../adapters/models/model.ts';
import { type Change, reviewedFiles } from '../../core/change.ts';
import { paragraphs, shorten } from '../../core/words.ts';
import { untrusted } from '../../review/model/prompts.ts';
import { buildDiscovery, type Discovery, type DiscoveryContext, type Step } from './discovery.ts';
import { type DiscoveryFinding, mergeFindings } from './finding.ts';
import { ModelSearch } from './model-search.ts';
import { PERSPECTIVE_NAMES } from './perspectives.ts';
import { makePlan, type Plan, sharedPrompt } from './plan.ts';
import { filterSnapshot } from './target.ts';

export const ROUNDS = { standard: 3, deep: 5 } as const;
const MAX_KNOWN_FINDINGS = 60;

export interface ExploreOptions {
  prompt: string;
  /** Zero stops after the plan. */
  maxRounds: number;
  /** Called after each round, with all rounds so far. */
  onRound?(rounds: readonly Round[]): Promise<void>;
}

export interface DimensionResult {
  dimension: string;
  findings: DiscoveryFinding[];
  leads: string[];
  error?: string;
}

export interface Round {
  number: number;
  results: DimensionResult[];
  /** How many of its findings no earlier round had. */
  newCount: number;
  isLast: boolean;
}

export interface Exploration extends Discovery {
  plan: Plan;
  /** The one that planned and explored. */
  modelName: string;
  rounds: number;
}

/** Has a model plan dimensions and explore them in rounds, until the cap or a round that finds nothing new. */
export async function explore(
  target: Change,
  options: ExploreOptions,
  context: DiscoveryContext,
): Promise<Exploration> {
  const budget = new TokenBudget(context.tokenLimit);
  const models = [context.model, context.fallbackModel].flatMap((model) => (model ? withMeter(model, budget) : []));
  const inScope = new Set(reviewedFiles(target).map(({ path }) => path));
  const prefix = sharedPrompt(options.prompt, [...inScope]);
  const { plan, model, notes } = await makePlan(prefix, models);
  const readable = filterSnapshot(target.head, (path) => inScope.has(path));
  const search = new ModelSearch(model, target, context.config, readable);

  const rounds: Round[] = [];
  const resultsOf = (name: string): DimensionResult[] =>
    rounds.flatMap(({ results }) => results.filter(({ dimension }) => dimension === name));
  const stepOf = ({ name }: { name: string }): Step => {
    const reason = resultsOf(name).find(({ error }) => error)?.error;
    const findings = openAndMerged(resultsOf(name)).length;
    if (reason) return { name, status: 'failed', reason, findings };
    if (rounds.length === 0) return { name, status: 'pending', findings };
    return { name, status: rounds.at(-1)?.isLast ? 'completed' : 'in_progress', findings };
  };

  let known: DiscoveryFinding[] = [];
  for (let number = 1; number <= options.maxRounds && !rounds.at(-1)?.isLast; number++) {
    const active = plan.dimensions.filter((dimension) => stepOf(dimension).status !== 'failed');
    for (const dimension of active) await context.onStep?.({ ...stepOf(dimension), status: 'in_progress' });
    const results = await Promise.all(
      active.map(async (dimension): Promise<DimensionResult> => {
        const prompt = dimensionPrompt(dimension, number, known, resultsOf(dimension.name).at(-1)?.leads ?? []);
        try {
          return { dimension: dimension.name, ...(await search.run({ name: 'prompt', prefix, prompt })) };
        } catch (error) {
          if (!(error instanceof ModelError)) throw error;
          return { dimension: dimension.name, findings: [], leads: [], error: error.message };
        }
      }),
    );
    const before = known.length;
    known = openAndMerged([...rounds.flatMap((round) => round.results), ...results]);
    const newCount = known.length - before;
    // The first round often only explores, so its leads justify a second. Later rounds must find something new.
    const isPromising = newCount > 0 || (number === 1 && results.some(({ leads }) => leads.length > 0));
    const isLast = number === options.maxRounds || !isPromising;
    rounds.push({ number, results, newCount, isLast });
    await options.onRound?.(rounds);
  }

  const steps = plan.dimensions.map(stepOf);
  for (const step of steps) await context.onStep?.(step);
  const findings = rounds.flatMap(({ results }) => results.flatMap((result) => result.findings));
  const discovery = await buildDiscovery(target, findings, { steps, notes, dropped: search.dropped });
  return { ...discovery, plan, modelName: model.name, rounds: rounds.length };
}

function openAndMerged(results: readonly DimensionResult[]): DiscoveryFinding[] {
  return mergeFindings(results.flatMap(({ findings }) => findings.filter(({ status }) => status === 'open')));
}

/** Earlier replies are marked as untrusted too, because they may repeat text that was planted in the code. */
function dimensionPrompt(
  dimension: Plan['dimensions'][number],
  round: number,
  known: DiscoveryFinding[],
  leads: string[],
): string {
  const listed = known
    .slice(0, MAX_KNOWN_FINDINGS)
    .map(({ file, line, description }) => `${file}:${line}: ${shorten(description, 200)}`);
  return paragraphs(
    `You explore one dimension of the request, in round ${round}. Read and search with the tools, and report what bears on the request.`,
    `Give each finding a "perspective" too: one of ${PERSPECTIVE_NAMES.join(', ')}. Beside "findings", list as "leads" what the next round should look into.`,
    `## Your dimension\n${untrusted('dimension', JSON.stringify(dimension))}`,
    leads.length > 0 && `## Leads to follow\n${untrusted('leads', leads.join('\n'))}`,
    listed.length > 0 && `## Found already, so do not repeat it\n${untrusted('findings', listed.join('\n'))}`,
  );
}
