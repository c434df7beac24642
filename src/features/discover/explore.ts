import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { ModelError } from '../../adapters/models/model.ts';
import { type Change, reviewedFiles } from '../../core/change.ts';
import { shorten } from '../../core/words.ts';
import { untrusted } from '../../review/model/prompts.ts';
import { conclude, type Discovery, type Means, type Step } from './discovery.ts';
import { mergeSightings, type Sighting } from './finding.ts';
import { PERSPECTIVE_NAMES } from './perspectives.ts';
import { briefingFor, makePlan, type Plan } from './plan.ts';
import { Scout } from './scout.ts';
import { narrowed } from './target.ts';

export const ROUNDS = { standard: 3, deep: 5 } as const;
const MAX_RECALLED = 60;

export interface Quest {
  prompt: string;
  /** Zero stops after the plan. */
  maxRounds: number;
  /** Told of each round as it ends. */
  onRound?(round: Round): Promise<void>;
}

export interface Trip {
  dimension: string;
  sightings: Sighting[];
  leads: string[];
  error?: string;
}

export interface Round {
  number: number;
  trips: Trip[];
  /** How many of its findings no earlier round had. */
  news: number;
  isLast: boolean;
}

export interface Exploration extends Discovery {
  plan: Plan;
  /** The one that planned and explored. */
  modelName: string;
  rounds: Round[];
}

/** Has a model plan dimensions and explore them in rounds, until the cap or a round that finds nothing new. */
export async function explore(target: Change, quest: Quest, means: Means): Promise<Exploration> {
  const budget = new TokenBudget(means.tokenLimit);
  const models = [means.model, means.fallbackModel].flatMap((model) => (model ? withMeter(model, budget) : []));
  const inScope = new Set(reviewedFiles(target).map(({ path }) => path));
  const prefix = briefingFor(quest.prompt, [...inScope]);
  const { plan, model, notes } = await makePlan(prefix, models);
  const scout = new Scout(
    model,
    target,
    means.config,
    narrowed(target.head, (path) => inScope.has(path)),
  );

  const rounds: Round[] = [];
  const tripsOf = (name: string): Trip[] =>
    rounds.flatMap(({ trips }) => trips.filter(({ dimension }) => dimension === name));
  const stepOf = ({ name }: { name: string }): Step => {
    const reason = tripsOf(name).find(({ error }) => error)?.error;
    const findings = openAndMerged(tripsOf(name)).length;
    if (reason) return { name, status: 'failed', reason, findings };
    return {
      name,
      status: rounds.length === 0 ? 'pending' : rounds.at(-1)?.isLast ? 'completed' : 'in_progress',
      findings,
    };
  };

  let known: Sighting[] = [];
  for (let number = 1; number <= quest.maxRounds && !rounds.at(-1)?.isLast; number++) {
    const going = plan.dimensions.filter((dimension) => stepOf(dimension).status !== 'failed');
    for (const dimension of going) await means.report?.({ ...stepOf(dimension), status: 'in_progress' });
    const trips = await Promise.all(
      going.map(async (dimension): Promise<Trip> => {
        const prompt = errandFor(dimension, number, known, tripsOf(dimension.name).at(-1)?.leads ?? []);
        try {
          return { dimension: dimension.name, ...(await scout.send({ name: 'prompt', prefix, prompt })) };
        } catch (error) {
          if (!(error instanceof ModelError)) throw error;
          return { dimension: dimension.name, sightings: [], leads: [], error: error.message };
        }
      }),
    );
    const before = known.length;
    known = openAndMerged([...rounds.flatMap((round) => round.trips), ...trips]);
    const news = known.length - before;
    // The first round may only get its bearings. After that, leads alone do not keep a search going.
    const isPromising = news > 0 || (number === 1 && trips.some(({ leads }) => leads.length > 0));
    const isLast = number === quest.maxRounds || !isPromising;
    const round = { number, trips, news, isLast };
    rounds.push(round);
    await quest.onRound?.(round);
  }

  const steps = plan.dimensions.map(stepOf);
  for (const step of steps) await means.report?.(step);
  const sightings = rounds.flatMap(({ trips }) => trips.flatMap((trip) => trip.sightings));
  return {
    ...(await conclude(target, sightings, { steps, notes, dropped: scout.dropped })),
    plan,
    modelName: model.name,
    rounds,
  };
}

function openAndMerged(trips: readonly Trip[]): Sighting[] {
  return mergeSightings(trips.flatMap(({ sightings }) => sightings.filter(({ status }) => status === 'open')));
}

/** What a model wrote earlier may repeat planted text, so it is data too. */
function errandFor(dimension: Plan['dimensions'][number], round: number, known: Sighting[], leads: string[]): string {
  const recalled = known
    .slice(0, MAX_RECALLED)
    .map(({ file, line, description }) => `${file}:${line}: ${shorten(description, 200)}`);
  return [
    `You explore one dimension of the request, in round ${round}. Read and search with the tools, and report what bears on the request.`,
    `Give each finding a "perspective" too: one of ${PERSPECTIVE_NAMES.join(', ')}. Beside "findings", list as "leads" what the next round should look into.`,
    `## Your dimension\n${untrusted('dimension', JSON.stringify(dimension))}`,
    ...(leads.length > 0 ? [`## Leads to follow\n${untrusted('leads', leads.join('\n'))}`] : []),
    ...(recalled.length > 0
      ? [`## Found already, so do not repeat it\n${untrusted('findings', recalled.join('\n'))}`]
      : []),
  ].join('\n\n');
}
