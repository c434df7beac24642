import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { askForJson } from '../../adapters/models/json-reply.ts';
import {
  BYTES_PER_TOKEN,
  estimateTokens,
  type Model,
  ModelError,
  type ModelRequest,
  type ModelTool,
} from '../../adapters/models/model.ts';
import { digest } from '../../core/hash.ts';
import type { ReplyStore } from './options.ts';
import { REVIEW_SYSTEM } from './prompts.ts';
import type { PassReply } from './reply.ts';
import { MAX_STEPS } from './tools.ts';

export type Answer<Reply = PassReply> = { tokens: number } & (
  | { reply: Reply; error?: undefined }
  | { reply?: undefined; error: ModelError }
);

/** A conversation is expected to send its first request this many times, as each step of tool use repeats it. */
const EXPECTED_STEPS = 3;
const MAX_CONVERSATIONS = 24;

/** Asks a model for findings, within one review's budget. */
export class PassRunner {
  /** The room for the diff in one request. The rest is for the context, tool results and the reply. */
  readonly diffBytes: number;
  readonly contextLength: number;
  readonly #model: Model;
  readonly #budget: TokenBudget;
  readonly #tokenLimit: number;
  readonly #tools: Record<string, ModelTool>;
  readonly #replies: ReplyStore | undefined;

  constructor(model: Model, tokenLimit: number, tools: Record<string, ModelTool>, replies?: ReplyStore) {
    this.#budget = new TokenBudget(tokenLimit);
    this.#model = withMeter(model, this.#budget);
    this.#tokenLimit = tokenLimit;
    this.#tools = tools;
    this.#replies = replies;
    // With a small budget, parts are small too, so that the riskiest files are still read by every pass.
    const tokens = Math.min(model.contextTokens, Math.max(4000, tokenLimit / 10));
    this.diffBytes = tokens * BYTES_PER_TOKEN * 0.45;
    this.contextLength = Math.min(model.contextTokens * BYTES_PER_TOKEN * 0.15, 40_000);
  }

  /**
   * Starts requests in their order, side by side while the budget has room for all to finish. So a short budget
   * goes to the first ones. All settle before a failure is raised, so that each finished reply is stored.
   */
  async inTurn<Request extends { prefix: string; prompt: string }, Result>(
    requests: readonly Request[],
    run: (request: Request) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Promise<Result>[] = [];
    const running = new Set<Promise<unknown>>();
    let expected = 0;
    for (const request of requests) {
      const cost = EXPECTED_STEPS * estimateTokens(REVIEW_SYSTEM + request.prefix + request.prompt);
      const isFull = (): boolean =>
        running.size >= MAX_CONVERSATIONS || this.#budget.used + expected + cost > this.#tokenLimit;
      while (running.size > 0 && isFull()) await Promise.race(running);
      const result = run(request);
      const settled: Promise<unknown> = Promise.allSettled([result]).then(() => {
        running.delete(settled);
        expected -= cost;
      });
      results.push(result);
      running.add(settled);
      expected += cost;
    }
    await Promise.all(running);
    return Promise.all(results);
  }

  /** `identity` is what makes two requests the same one. A failure of the model is an answer too. */
  async ask<Reply>(
    request: Pick<ModelRequest, 'system' | 'prefix' | 'prompt'>,
    identity: readonly unknown[],
    read: (candidates: unknown[]) => Reply | undefined,
  ): Promise<Answer<Reply>> {
    const key = digest([this.#model.name, request.system, ...identity], 32);
    const stored = await this.#replies?.get<Reply>(key);
    if (stored) {
      this.#budget.used += stored.tokens;
      return stored;
    }

    const counter = new TokenBudget(Number.POSITIVE_INFINITY);
    try {
      const reply = await askForJson(
        this.#model,
        { ...request, tools: this.#tools, maxSteps: MAX_STEPS, meters: [counter] },
        read,
      );
      await this.#replies?.set(key, { reply, tokens: counter.used });
      return { reply, tokens: counter.used };
    } catch (error) {
      if (error instanceof ModelError) return { error, tokens: counter.used };
      throw error;
    }
  }
}
