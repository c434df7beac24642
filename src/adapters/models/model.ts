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

export interface ModelRequest {
  system: string;
  /** The start of the user's message that several requests share, so that the provider can cache it. */
  prefix?: string;
  prompt: string;
  tools?: Record<string, ModelTool>;
  /** How many calls it may take. The last one must answer. */
  maxSteps?: number;
  meters?: readonly Meter[];
}

export interface ModelReply {
  text: string;
  /** The model stopped before it had finished. */
  isCutOff: boolean;
}

export interface Model {
  /** As in `PROOFMARK_MODEL`. */
  name: string;
  /** How many tokens fit in one request. */
  contextTokens: number;
  /** Rejects with `ModelError` if the provider fails, and with `OverBudget` if a meter refuses. */
  ask(request: ModelRequest): Promise<ModelReply>;
}

export class ModelError extends Error {
  override name = 'ModelError';
}

export class OverBudget extends ModelError {
  override name = 'OverBudget';
}

/** This is lower than tokenizers reach on code, so that estimates are too high and not too low. */
export const BYTES_PER_TOKEN = 3;

export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}
