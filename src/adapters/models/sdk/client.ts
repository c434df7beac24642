import { networkFetch } from '../../network/fetch.ts';
import { metered } from '../budget.ts';
import { ContextTooSmall, estimateTokens, ModelError, type ModelRequest } from '../model.ts';
import type { ModelSettings } from '../settings.ts';
import { adaptTo, type Capabilities, initialCapabilities } from './capabilities.ts';
import { saysTooLong, usageOf, wasCut, windowNamedIn } from './context-window.ts';
import { refusalOf, retryDelay } from './failures.ts';
import { prepareStep, promptText } from './prompt.ts';
import { type ModelFactory, providerOptions } from './providers.ts';
import { BrokenStream, generateByStream } from './stream.ts';
import type { CallOptions, CallResult, Fetch, ProviderModel } from './types.ts';

export type Sleep = (ms: number) => Promise<unknown>;

/** The tokens reserved for a reply before its length is known. */
const EXPECTED_OUTPUT_TOKENS = 500;
/** This ends a call whose refusals contradict each other. */
const MAX_ADAPTATIONS = 12;
/** A refusal that names no usable limit is taken to allow this share of the prompt. */
const SHRINK_RATIO = 0.6;
const SMALLEST_GUESSED_WINDOW = 4000;

// Redirects are not followed, because they would send the key and the code to a host that the operator did not name.
const fetchDirectly: Fetch = (url, init) => networkFetch(url, { ...init, redirect: 'manual' });

/** Makes single calls to one model, and remembers for the life of the process what its server accepts. */
export class ModelClient {
  readonly capabilities: Capabilities;
  readonly providerModel: ProviderModel;
  readonly #settings: ModelSettings;
  readonly #createModel: ModelFactory;
  readonly #sleep: Sleep;

  constructor(settings: ModelSettings, createModel: ModelFactory, sleep: Sleep) {
    this.capabilities = initialCapabilities(settings);
    this.providerModel = createModel(fetchDirectly, this.capabilities);
    this.#settings = settings;
    this.#createModel = createModel;
    this.#sleep = sleep;
  }

  /** One step of a conversation. It is sent again after a passing failure, and changed after a refusal. */
  async call(step: CallOptions, request: ModelRequest): Promise<CallResult> {
    let [retries, adaptations, mayStream] = [0, 0, true];
    // A change is remembered only once the server has accepted it, so that a misread refusal does no lasting harm.
    let untried: Partial<Capabilities> = {};
    const onStart = (): void => {
      Object.assign(this.capabilities, untried);
      untried = {};
      request.onStart?.();
    };
    for (;;) {
      const sent = { ...this.capabilities, ...untried };
      sent.streaming &&= mayStream;
      const options = this.#prepare(step, request, sent);
      try {
        const result = await this.#send(options, { ...request, onStart }, sent);
        if (!this.#learnFromReply(result, options)) return result;
      } catch (error) {
        const change = this.#changeAfter(refusalOf(error), options, sent);
        untried = { ...untried, ...change };
        if (change && adaptations++ < MAX_ADAPTATIONS) continue;
        const delay = retryDelay(error, retries++);
        if (delay === undefined) throw error;
        if (error instanceof BrokenStream) mayStream = false;
        else await this.#sleep(delay);
      }
    }
  }

  #prepare(step: CallOptions, { maxSteps = 1 }: ModelRequest, sent: Capabilities): CallOptions {
    const options = prepareStep(step, maxSteps, sent);
    return {
      ...options,
      maxOutputTokens: outputRoom(options, sent),
      providerOptions: providerOptions(this.#settings.id, sent.reasoningEffort),
    };
  }

  /** Each call is metered, because every step of tool use sends the whole conversation again. */
  async #send(options: CallOptions, request: ModelRequest, sent: Capabilities): Promise<CallResult> {
    const { meters = [], onStart = () => {}, onUsage } = request;
    const { timeoutMs } = this.#settings;
    const modelWith = (fetch: Fetch) => this.#createModel(fetch, sent);
    const generate = async (): Promise<CallResult> => {
      const timed = { ...options, abortSignal: AbortSignal.timeout(timeoutMs) };
      try {
        return await (sent.streaming
          ? generateByStream(modelWith, fetchDirectly, timed, onStart)
          : modelWith(fetchDirectly).doGenerate(timed));
      } catch (error) {
        throw timed.abortSignal.aborted
          ? new ModelError(`the model did not answer within ${timeoutMs / 1000} s`)
          : error;
      }
    };
    const estimate = estimateTokens(JSON.stringify(options.prompt)) + EXPECTED_OUTPUT_TOKENS;
    const result = await metered(
      meters,
      estimate,
      generate,
      ({ usage }) => usageOf(usage).input + usageOf(usage).output,
    );
    onStart();
    onUsage?.(usageOf(result.usage));
    return result;
  }

  /** Returns whether to ask again. Throws if the server cut the prompt. */
  #learnFromReply(result: CallResult, options: CallOptions): boolean {
    const usage = usageOf(result.usage);
    if (wasCut(promptText(options.prompt), usage))
      throw this.#shrinkWindow(usage.input, `the model's server cut the prompt to ${usage.input} tokens`);
    if (options.toolChoice?.type === 'none' && result.content.some(({ type }) => type === 'tool-call'))
      this.capabilities.toolChoiceNone = false;

    if (!ranOutWhileReasoning(result)) return false;
    const asked = options.maxOutputTokens ?? 0;
    const { outputTokens, maxOutputTokens } = this.capabilities;
    this.capabilities.outputTokens = Math.min(Math.max(outputTokens, asked * 4), maxOutputTokens);
    return outputRoom(options, this.capabilities) > asked;
  }

  /** What to ask again with, if anything. Throws if the prompt is too long. */
  #changeAfter(
    refusal: string | undefined,
    options: CallOptions,
    sent: Capabilities,
  ): Partial<Capabilities> | undefined {
    if (refusal === undefined) return undefined;
    if (!saysTooLong(refusal)) return adaptTo(refusal, sent, options);

    const promptTokens = inputEstimate(options);
    const named = windowNamedIn(refusal);
    if (named) {
      this.capabilities.totalTokens = named;
      const tooSmall = this.#shrinkWindow(named);
      // Many servers count the room for the reply too, so the prompt may fit once we ask for less of it.
      const room = outputRoom(options, this.capabilities);
      if (promptTokens + room > named) throw tooSmall;
      if (room < (options.maxOutputTokens ?? 0)) return { totalTokens: named };
    }
    const guess = Math.max(SMALLEST_GUESSED_WINDOW, Math.floor(promptTokens * SHRINK_RATIO));
    throw this.#shrinkWindow(guess, named ? undefined : "the model's server refused the prompt as too long");
  }

  #shrinkWindow(tokens: number, message?: string): ContextTooSmall {
    this.capabilities.contextTokens = Math.min(this.capabilities.contextTokens, tokens);
    return new ContextTooSmall(this.capabilities.contextTokens, message);
  }
}

function inputEstimate({ prompt, tools = [] }: CallOptions): number {
  return estimateTokens(promptText(prompt) + JSON.stringify(tools));
}

/** The longest reply to ask for. It gets at least an eighth of a small window. */
function outputRoom(options: CallOptions, { outputTokens, totalTokens }: Capabilities): number {
  return Math.min(outputTokens, Math.max(totalTokens - inputEstimate(options), Math.floor(totalTokens / 8)));
}

/** Reasoning counts as output, whether it is reported, hidden, or written into the text between tags. */
function ranOutWhileReasoning({ finishReason, content, usage }: CallResult): boolean {
  if (finishReason.unified !== 'length') return false;
  const text = content.map((part) => (part.type === 'text' ? part.text : '')).join('');
  const hasReasoning = !!usage.outputTokens.reasoning || content.some(({ type }) => type === 'reasoning');
  return hasReasoning || text.trim() === '' || /[<[]\/?(?:think(?:ing)?|thought|reasoning)[>\]]/i.test(text);
}
