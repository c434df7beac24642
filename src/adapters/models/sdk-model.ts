import {
  AISDKError,
  APICallError,
  generateText,
  RetryError,
  stepCountIs,
  type TextPart,
  tool,
  wrapLanguageModel,
} from 'ai';
import PQueue from 'p-queue';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { shorten } from '../../core/words.ts';
import { networkFetch } from '../network/fetch.ts';
import { metered } from './budget.ts';
import { estimateTokens, type Model, ModelError, type ModelReply, type ModelRequest } from './model.ts';
import type { ModelSettings } from './settings.ts';

type ProviderModel = Parameters<typeof wrapLanguageModel>[0]['model'];

/** The tokens reserved for a reply before its length is known. */
const EXPECTED_OUTPUT_TOKENS = 500;

// The SDK prints its warnings on standard output, where they would corrupt the report.
globalThis.AI_SDK_LOG_WARNINGS = false;

/** A provider's API, through the AI SDK. All requests of one process share one limit on concurrency. */
export async function sdkModel(settings: ModelSettings): Promise<Model> {
  const provider = await providerModel(settings);
  const queue = new PQueue({ concurrency: settings.concurrency });
  return {
    name: settings.name,
    contextTokens: settings.contextTokens,
    ask: (request) =>
      queue.add(() =>
        ask(provider, settings, request).catch((error: unknown) => Promise.reject(toModelError(error, settings))),
      ),
  };
}

/** Loads only the provider in use. */
async function providerModel({ provider, id, baseUrl, apiKey, timeoutMs }: ModelSettings): Promise<ProviderModel> {
  const options = {
    apiKey,
    baseURL: baseUrl,
    // Redirects are refused, because they would send the key and the code to a host that the operator did not name.
    fetch: (url: string | URL | Request, init?: RequestInit) =>
      networkFetch(url, { ...init, redirect: 'error', signal: AbortSignal.timeout(timeoutMs) }),
  };
  switch (provider) {
    case 'anthropic':
      return (await import('@ai-sdk/anthropic')).createAnthropic(options)(id);
    case 'openai':
      return (await import('@ai-sdk/openai')).createOpenAI(options)(id);
    case 'google':
      return (await import('@ai-sdk/google')).createGoogleGenerativeAI(options)(id);
    case 'openai-compatible': {
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
      return createOpenAICompatible({ ...options, name: provider, baseURL: baseUrl ?? '' })(id);
    }
  }
}

async function ask(provider: ProviderModel, settings: ModelSettings, request: ModelRequest): Promise<ModelReply> {
  const { system, prefix, prompt, tools = {}, maxSteps = 1, meters = [] } = request;
  const model = wrapLanguageModel({
    model: provider,
    middleware: {
      specificationVersion: 'v3',
      // Each call is metered, because every step of tool use sends the whole conversation again.
      wrapGenerate: ({ doGenerate, params }) =>
        metered(
          meters,
          estimateTokens(JSON.stringify(params.prompt)) + EXPECTED_OUTPUT_TOKENS,
          doGenerate,
          ({ usage }) => (usage.inputTokens.total ?? 0) + (usage.outputTokens.total ?? 0),
        ),
    },
  });

  const cached = { anthropic: { cacheControl: { type: 'ephemeral' } } };
  const content: TextPart[] = prefix ? [{ type: 'text', text: prefix, providerOptions: cached }] : [];
  const toolSet = Object.entries(tools).map(([name, { description, input, run }]) => [
    name,
    tool({ description, inputSchema: input, execute: run }),
  ]);
  const { text, finishReason } = await generateText({
    model,
    system,
    messages: [{ role: 'user', content: [...content, { type: 'text', text: prompt }] }],
    tools: toolSet.length > 0 ? Object.fromEntries(toolSet) : undefined,
    stopWhen: stepCountIs(maxSteps),
    prepareStep: ({ stepNumber, messages }) =>
      stepNumber > 0 && stepNumber === maxSteps - 1
        ? { messages: [...messages, { role: 'user', content: 'You can use no more tools. Give your answer now.' }] }
        : undefined,
    maxOutputTokens: settings.outputTokens,
    providerOptions: { openai: { store: false } },
  });
  return { text, isCutOff: ['length', 'content-filter', 'error'].includes(finishReason) };
}

/** Turns a provider's failure into a `ModelError`. Other errors, such as a database's, stay as they are. */
function toModelError(error: unknown, { apiKey, timeoutMs }: ModelSettings): unknown {
  const cause = RetryError.isInstance(error) ? error.lastError : error;
  if (cause instanceof ModelError) return cause;
  if (cause instanceof Error && /^(?:Timeout|Abort)Error$/.test(cause.name)) {
    return new ModelError(`the model did not answer within ${timeoutMs / 1000} s`);
  }
  if (!AISDKError.isInstance(cause) && !(cause instanceof TypeError)) return cause;
  const status = APICallError.isInstance(cause) && cause.statusCode ? ` with status ${cause.statusCode}` : '';
  const detail = shorten(redact(messageOf(cause), [apiKey ?? '']), 200);
  return new ModelError(`the model's server failed${status}: ${detail}`);
}
