import type { ModelSettings, ReasoningEffort } from '../settings.ts';
import type { Capabilities } from './capabilities.ts';
import type { CallOptions, Fetch, ProviderModel } from './types.ts';

export type ModelFactory = (fetch: Fetch, capabilities: Capabilities) => ProviderModel;

/** Loads only the provider in use. */
export async function loadProvider(settings: ModelSettings): Promise<ModelFactory> {
  const { provider, id, baseUrl: baseURL, apiKey } = settings;
  switch (provider) {
    case 'anthropic': {
      const { createAnthropic } = await import('@ai-sdk/anthropic');
      return (fetch) => createAnthropic({ apiKey, baseURL, fetch })(id);
    }
    case 'openai': {
      const { createOpenAI } = await import('@ai-sdk/openai');
      return (fetch) => createOpenAI({ apiKey, baseURL, fetch })(id);
    }
    case 'google': {
      const { createGoogleGenerativeAI } = await import('@ai-sdk/google');
      return (fetch) => createGoogleGenerativeAI({ apiKey, baseURL, fetch })(id);
    }
    case 'openai-compatible': {
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
      return (fetch, { streamOptions, outputField }) =>
        createOpenAICompatible({
          name: provider,
          apiKey,
          baseURL: baseURL ?? '',
          fetch,
          includeUsage: streamOptions,
          transformRequestBody: ({ max_tokens, ...body }) => ({ ...body, [outputField]: max_tokens }),
        })(id);
    }
  }
}

/** Each provider reads its own key and ignores the others. */
export function providerOptions(effort: ReasoningEffort | undefined): CallOptions['providerOptions'] {
  if (!effort) return { openai: { store: false } };
  return {
    anthropic: { effort, thinking: { type: 'adaptive' } },
    google: { thinkingConfig: { thinkingLevel: effort } },
    openai: { store: false, reasoningEffort: effort },
    openaiCompatible: { reasoningEffort: effort },
  };
}
