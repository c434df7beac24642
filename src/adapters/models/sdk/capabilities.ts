import type { ModelSettings, ReasoningEffort } from '../settings.ts';
import type { CallOptions } from './types.ts';

/** What a server accepts. It starts from the settings, and is corrected by the server's refusals. */
export interface Capabilities {
  streaming: boolean;
  streamOptions: boolean;
  tools: boolean;
  /** It accepts and obeys a request that lists tools and forbids their use. */
  toolChoiceNone: boolean;
  cacheMarks: boolean;
  reasoningEffort: ReasoningEffort | undefined;
  outputField: 'max_tokens' | 'max_completion_tokens';
  outputTokens: number;
  /** How far `outputTokens` may be raised for a model that reasons. */
  maxOutputTokens: number;
  contextTokens: number;
  /** The server's own limit on the prompt and the reply together, once it has named one. */
  totalTokens: number;
}

const OUTPUT_GROWTH = 8;
const FEWEST_OUTPUT_TOKENS = 1024;

const REFUSED =
  /support|unknown|unrecogni[sz]ed|unexpected|not (?:allow|authorized|permitted|available|enabled|implemented)|forbidden|invalid|disabled|requires?\b|cannot|can't|must be/i;

export function initialCapabilities(settings: ModelSettings): Capabilities {
  const { provider, reasoningEffort, outputTokens, contextTokens } = settings;
  return {
    streaming: true,
    streamOptions: true,
    tools: true,
    // Bedrock's API cannot forbid tools, and the SDK would drop their results along with them.
    toolChoiceNone: provider !== 'bedrock',
    cacheMarks: true,
    reasoningEffort,
    outputField: 'max_tokens',
    outputTokens,
    maxOutputTokens: outputTokens * OUTPUT_GROWTH,
    contextTokens,
    totalTokens: Number.POSITIVE_INFINITY,
  };
}

/** What to change after a refusal, if it names something that the request held. Servers share no codes for these. */
export function adaptTo(refusal: string, sent: Capabilities, options: CallOptions): Partial<Capabilities> | undefined {
  const outputLimit = outputLimitIn(refusal, options.maxOutputTokens ?? 0);
  if (outputLimit) return { outputTokens: outputLimit, maxOutputTokens: outputLimit };
  if (sent.outputField === 'max_tokens' && /max_completion_tokens/.test(refusal))
    return { outputField: 'max_completion_tokens' };
  if (sent.streaming && sent.streamOptions && /stream_options|include_usage/.test(refusal))
    return { streamOptions: false };

  if (!REFUSED.test(refusal)) return undefined;
  if (sent.outputField === 'max_tokens' && /\bmax_tokens\b/.test(refusal))
    return { outputField: 'max_completion_tokens' };
  if (sent.reasoningEffort && /reasoning|thinking|effort/i.test(refusal)) return { reasoningEffort: undefined };
  if (sent.cacheMarks && /cache_control|cachePoint|prompt caching/i.test(refusal)) return { cacheMarks: false };
  if (sent.streaming && /\bstream(?:ing)?\b|ResponseStream/i.test(refusal)) return { streaming: false };
  if (!options.tools?.length) return undefined;
  if (options.toolChoice?.type === 'none' && /tool.?choice/i.test(refusal)) return { toolChoiceNone: false };
  // A complaint about one of the model's own calls does not mean that the server has no tools.
  if (options.prompt.some(({ role }) => role === 'tool') || /tool_use_failed|validation failed/.test(refusal))
    return undefined;
  return /\btools?\b|tool.?choice|function.?call/i.test(refusal) ? { tools: false } : undefined;
}

/** The longest reply that a refusal allows, if it says that `asked` is too long. */
function outputLimitIn(refusal: string, asked: number): number | undefined {
  const isAboutOutput = /max_?(?:completion_|output_?|new_)?tokens|maximum tokens/i.test(refusal);
  if (!isAboutOutput || !/too (?:large|high|big)|at most|less than|exceed|range|maximum|[<>]/i.test(refusal))
    return undefined;
  // Digits inside a model's name or a request's id are no limit.
  const numbers = (refusal.match(/(?<![\w.-])\d{4,}(?![\w-])/g) ?? []).map(Number);
  const named = Math.max(0, ...numbers.filter((number) => number < asked));
  // A range is sometimes given with its exclusive end, such as 8193.
  const limit = named ? named - (named % 2) : Math.floor(asked / 2);
  return limit >= FEWEST_OUTPUT_TOKENS ? limit : undefined;
}

/** The differences that an operator would want to know of. */
export function describeLimitations(now: Capabilities, settings: ModelSettings): string[] {
  return [
    !now.tools && 'has no tools, so it sees only the diff',
    now.reasoningEffort !== settings.reasoningEffort && 'refuses the reasoning effort',
    now.contextTokens < settings.contextTokens &&
      `takes about ${now.contextTokens} tokens, which is less than PROOFMARK_MODEL_CONTEXT_TOKENS`,
  ].filter((limitation) => limitation !== false);
}
