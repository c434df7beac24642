import * as z from 'zod';
import type { Usage } from '../model.ts';
import type { CallResult } from './types.ts';

const TOO_LONG =
  /context[ _](?:length|window|size|limit)|(?:prompt|input|request)(?: is)? too (?:long|large)|input token count|too many (?:input )?tokens|max_model_len|maximum (?:model|prompt) length|reduce the length|tokens_limit_reached|`inputs` tokens/i;

const WINDOW_PATTERNS = [
  /(?:context (?:length|window|size)|(?:model|prompt) length|max_model_len|max size)(?: is| of)?(?: only)?[ :(=]+(\d+)/i,
  /(\d+) maximum/i,
  /tokens allowed \(?(\d+)/i,
  /n_ctx"?: ?(\d+)/,
  /\d+ \+ \d+ > (\d+)/,
  /(?:limit(?: of| is)?|must be <=) (\d+)/i,
];

/** A smaller count is a placeholder or the uncached rest of a prompt, unless it is a usual size of window. */
const SMALLEST_WINDOW = 2000;
/** How far below our lowest estimate a count must be to prove a cut. */
const CUT_RATIO = 0.75;
/** Tokenizers split text into about these pieces first, and then make at least one token of each. */
const PIECES = /[^\s\p{L}\p{N}]?\p{L}+|\p{N}{1,3}|[^\s\p{L}\p{N}]+/gu;

const count = z.number().catch(0);
const gatewayUsageSchema = z.object({
  prompt_tokens: z.number(),
  cache_read_input_tokens: count,
  cache_creation_input_tokens: count,
});

export function saysTooLong(refusal: string): boolean {
  return TOO_LONG.test(refusal);
}

export function windowNamedIn(refusal: string): number | undefined {
  const plain = refusal.replace(/(?<=\d),(?=\d{3}\b)/g, '');
  return WINDOW_PATTERNS.map((pattern) => Number(pattern.exec(plain)?.[1])).find((tokens) => tokens >= 256);
}

export function usageOf({ inputTokens, outputTokens, raw }: CallResult['usage']): Usage {
  const gateway = gatewayUsageSchema.safeParse(raw).data;
  const total = inputTokens.total ?? 0;
  const cached = inputTokens.cacheRead || gateway?.cache_read_input_tokens || 0;
  const stored = cached + (gateway?.cache_creation_input_tokens ?? 0);
  // Some gateways leave the cached tokens out of the total.
  return { input: stored > total ? total + stored : total, cached, output: outputTokens.total ?? 0 };
}

/**
 * Whether the server read much less than `prompt`. Ollama, for one, drops what does not fit and answers with 200:
 * https://github.com/ollama/ollama/issues/3839
 */
export function wasCut(prompt: string, { input, cached }: Usage): boolean {
  const fewestTokens = Math.min(prompt.length / 4, prompt.match(PIECES)?.length ?? 0);
  const isWindowSize = input > 500 && Math.abs(input - 2 ** Math.round(Math.log2(input))) <= 2;
  if (isWindowSize && input + cached < fewestTokens) return true;
  // The cached tokens may have been counted apart, unless the count is that of a full window.
  if (isWindowSize) return input < fewestTokens * CUT_RATIO;
  return input >= SMALLEST_WINDOW && input + cached < fewestTokens * CUT_RATIO;
}
