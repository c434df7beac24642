import { askForJson } from '../../adapters/models/json-reply.ts';
import type { Model } from '../../adapters/models/model.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { numbered } from './excerpt.ts';
import { BUILT_IN_PASSES } from './passes.ts';
import { quickPrompt, REVIEW_SYSTEM, untrusted } from './prompts.ts';
import { type PassReply, readFindings } from './reply.ts';
import { MAX_STEPS, readOnlyTools } from './tools.ts';

const PATH = 'cart.py';
const LINES = [
  'def total(prices):',
  '    result = 0',
  '    for index in range(len(prices) + 1):',
  '        result += prices[index]',
  '    return result',
];

/** Has a model review a made-up change, with the prompt and the tools of a real review. Rejects as a pass would fail. */
export function tryReview(model: Model): Promise<PassReply> {
  const bytes = Buffer.from(`${LINES.join('\n')}\n`);
  const head = new Snapshot({
    list: async () => [PATH],
    read: async (paths) => new Map(paths.includes(PATH) ? [[PATH, { size: bytes.length, bytes }]] : []),
  });
  const diff = [`### ${PATH}`, ...LINES.map((text, index) => numbered(index + 1, '+', text))].join('\n');
  const request = {
    system: REVIEW_SYSTEM,
    prefix: `## The change\n${untrusted('diff', diff)}`,
    prompt: quickPrompt(BUILT_IN_PASSES.slice(0, 2)),
    tools: readOnlyTools(head, []),
    maxSteps: MAX_STEPS,
  };
  return askForJson(model, request, readFindings);
}
