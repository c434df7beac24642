import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { askForJson } from '../../adapters/models/json-reply.ts';
import {
  BYTES_PER_TOKEN,
  ContextTooSmall,
  estimateTokens,
  type Model,
  ModelError,
  type ModelRequest,
  type ModelTool,
  type Usage,
} from '../../adapters/models/model.ts';
import { digest } from '../../core/hash.ts';
import type { CheckOutcome } from '../../core/report.ts';
import { CacheWarming } from './cache-warming.ts';
import type { ReplyStore } from './options.ts';
import { REVIEW_SYSTEM } from './prompts.ts';
import { type PassReply, unreadError } from './reply.ts';
import { MAX_STEPS } from './tools.ts';

export type Answer<Reply = PassReply> = { tokens: number; cachedTokens?: number } & (
  | { reply: Reply; error?: undefined }
  | { reply?: undefined; error: ModelError }
);

/** What some answers cost, as a check's outcome states it. */
export function costOf(
  answers: readonly Pick<Answer, 'tokens' | 'cachedTokens'>[],
): Pick<CheckOutcome, 'tokens' | 'cachedTokens'> {
  const cached = answers.reduce((sum, { cachedTokens = 0 }) => sum + cachedTokens, 0);
  return { tokens: answers.reduce((sum, { tokens }) => sum + tokens, 0), ...(cached > 0 && { cachedTokens: cached }) };
}

/** A conversation is expected to send its first request this many times, as each step of tool use repeats it. */
const EXPECTED_STEPS = 3;
const MAX_CONVERSATIONS = 24;

/** Asks a model for findings, within one review's budget. */
export class PassRunner {
  #window: number;
  readonly #warming = new CacheWarming();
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
    this.#window = model.contextTokens;
  }

  /** The model's window in tokens. It shrinks when the server turns out to take fewer. */
  get window(): number {
    return this.#window;
  }

  /** The room for the diff in one request. The rest is for the context, tool results and the reply. */
  get diffBytes(): number {
    // With a small budget, parts are small too, so that the riskiest files are still read.
    return Math.min(this.#window, Math.max(4000, this.#tokenLimit / 10)) * BYTES_PER_TOKEN * 0.45;
  }

  get contextLength(): number {
    return Math.min(this.#window * BYTES_PER_TOKEN * 0.15, 40_000);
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
  async ask<Reply extends object>(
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
    let cachedTokens = 0;
    const onUsage = ({ cached }: Usage): void => {
      cachedTokens += cached;
    };
    const whole = { ...request, tools: this.#tools, maxSteps: MAX_STEPS, meters: [counter], onUsage };
    try {
      const reply = await this.#warming.send(request.prefix ?? '', (onStart) =>
        askForJson(this.#model, { ...whole, onStart }, read),
      );
      // A reply that fails its pass is not kept, so that the next review asks again.
      if (!unreadError(reply)) await this.#replies?.set(key, { reply, tokens: counter.used });
      return { reply, tokens: counter.used, cachedTokens };
    } catch (error) {
      if (error instanceof ContextTooSmall) this.#window = Math.min(this.#window, error.contextTokens);
      if (error instanceof ModelError) return { error, tokens: counter.used, cachedTokens };
      throw error;
    }
  }
}
