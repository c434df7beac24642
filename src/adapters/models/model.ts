import type * as z from 'zod';

/** A read-only tool that a model may call. */
export interface ModelTool<Input = unknown> {
  description: string;
  input: z.ZodType<Input>;
  run(input: Input): Promise<string>;
}

/** Counts the tokens of every call, and can refuse one. */
export interface Meter {
  /** Reserves an estimate, or throws `OverBudget`. The returned function replaces the estimate with the real use. */
  reserve(estimate: number): Promise<(used: number) => Promise<void>>;
}

/** The tokens of one call, as the provider reports them. */
export interface Usage {
  /** The whole prompt, with its cached part. */
  input: number;
  /** The part of `input` that was read from the provider's cache. */
  cached: number;
  output: number;
}

export interface ModelRequest {
  system: string;
  /** The start of the user's message that several requests share, so that the provider can cache it. */
  prefix?: string;
  prompt: string;
  tools?: Record<string, ModelTool>;
  /** How many calls it may take. The last one must answer. */
  maxSteps?: number;
  meters?: readonly Meter[];
  /** Called once, at the first token, from when the provider has cached the prefix. A failed request may never call it. */
  onStart?(): void;
  /** Called after each call that was answered. */
  onUsage?(usage: Usage): void;
}

export interface ModelReply {
  text: string;
  /** The model stopped before it had finished. */
  isCutOff: boolean;
  /** The tool calls and their results as text, so that a second try need not repeat them. */
  toolTranscript?: string;
}

export interface Model {
  /** As in `PROOFMARK_MODEL`. */
  name: string;
  /** How many tokens fit in one request. It shrinks when the server turns out to take fewer. */
  readonly contextTokens: number;
  /** What the server has turned out not to support, in words for the operator. */
  limitations?(): string[];
  /** Rejects with `ModelError` if the provider fails, and with `OverBudget` if a meter refuses. */
  ask(request: ModelRequest): Promise<ModelReply>;
}

export class ModelError extends Error {
  override name = 'ModelError';
}

export class OverBudget extends ModelError {
  override name = 'OverBudget';
}

/** The server refused the prompt as too long, or cut it. The model's `contextTokens` is now at most this one. */
export class ContextTooSmall extends ModelError {
  override name = 'ContextTooSmall';
  readonly contextTokens: number;

  constructor(
    contextTokens: number,
    message = `the prompt does not fit the model's window of ${contextTokens} tokens`,
  ) {
    super(message);
    this.contextTokens = contextTokens;
  }
}

/** This is lower than tokenizers reach on code, so that estimates are too high and not too low. */
export const BYTES_PER_TOKEN = 3;

export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}
