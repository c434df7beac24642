import * as z from 'zod';
import { askForJson } from '../../adapters/models/json-reply.ts';
import { type Model, ModelError } from '../../adapters/models/model.ts';
import { UserError } from '../../core/errors.ts';
import { UNTRUSTED_RULE, untrusted } from '../../review/model/prompts.ts';
import { modelText } from './model-search.ts';

export const NO_MODEL =
  'Discovery by prompt needs a model. Set `PROOFMARK_MODEL`, or give a path to scan with the rules.';

const MAX_DIMENSIONS = 6;
const MAX_LISTED_FILES = 400;

const SYSTEM = `You plan a search of a code base. Split the request into at most ${MAX_DIMENSIONS} dimensions that can be explored side by side, each by somebody who can read and search the files.

${UNTRUSTED_RULE}

Answer with one JSON object and nothing else:
{"intent_type": "comparison|search|verification|audit", "dimensions": [{"name": "a-short-name", "description": "what to find out", "search_targets": ["files, folders or texts to start from"], "focus_areas": ["what to look at there"]}]}
For a comparison, make each dimension one aspect, to be checked on both sides.`;

const texts = z.array(modelText).catch([]);

const planSchema = z.object({
  intent_type: z.enum(['comparison', 'search', 'verification', 'audit']).catch('search'),
  dimensions: z
    .array(z.object({ name: modelText, description: modelText.catch(''), search_targets: texts, focus_areas: texts }))
    .min(1)
    .transform((dimensions) => withFileNames(dimensions.slice(0, MAX_DIMENSIONS))),
});
export type Plan = z.output<typeof planSchema>;

/** A dimension's name becomes that of a file, so it is cut down to what is safe there, and made unique. */
function withFileNames<T extends { name: string }>(dimensions: T[]): T[] {
  const taken = new Set<string>();
  return dimensions.map((dimension) => {
    const slug = (dimension.name.toLowerCase().match(/[a-z0-9]+/g) ?? ['dimension']).join('-').slice(0, 40);
    let name = slug;
    for (let ordinal = 2; taken.has(name); ordinal++) name = `${slug}-${ordinal}`;
    taken.add(name);
    return { ...dimension, name };
  });
}

/** What every request of a run starts with. Of many files it lists an even sample. */
export function sharedPrompt(prompt: string, paths: readonly string[]): string {
  const stride = Math.ceil(paths.length / MAX_LISTED_FILES);
  const listed = paths.filter((_, index) => index % stride === 0);
  const heading = `## The files (${listed.length} of ${paths.length})`;
  return `## The request\n${prompt}\n\n${heading}\n${untrusted('file names', listed.join('\n'))}`;
}

/** Asks each model in turn, and returns the plan with the model that made it. */
export async function makePlan(
  prompt: string,
  models: readonly Model[],
): Promise<{ plan: Plan; model: Model; notes: string[] }> {
  const notes: string[] = [];
  for (const model of models) {
    try {
      const plan = await askForJson(model, { system: SYSTEM, prompt: prompt }, (candidates) =>
        candidates.map((candidate) => planSchema.safeParse(candidate).data).findLast(Boolean),
      );
      return { plan, model, notes };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      notes.push(`${model.name} could not plan: ${error.message}.`);
    }
  }
  throw new UserError(notes.join(' ') || NO_MODEL);
}
