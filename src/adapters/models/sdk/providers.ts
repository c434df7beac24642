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
    case 'azure': {
      const { createAzure } = await import('@ai-sdk/azure');
      return (fetch) => createAzure({ apiKey, baseURL, fetch })(id);
    }
    case 'bedrock': {
      const { createAmazonBedrock } = await import('@ai-sdk/amazon-bedrock');
      // An empty key keeps the SDK from reading one out of the process's environment.
      return (fetch) => createAmazonBedrock({ ...settings.bedrock, apiKey: apiKey ?? '', baseURL, fetch })(id);
    }
    case 'vertex':
      return (await import('./vertex.ts')).vertexModel(settings);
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
export function providerOptions(id: string, effort: ReasoningEffort | undefined): CallOptions['providerOptions'] {
  const openai = { store: false, reasoningEffort: effort };
  if (!effort) return { openai, azure: openai };
  const google = { thinkingConfig: { thinkingLevel: effort } };
  return {
    anthropic: { effort, thinking: { type: 'adaptive' } },
    // The SDK sends an effort only to models that it knows by name, and a deployment can have any name.
    azure: { ...openai, forceReasoning: true },
    bedrock: {
      reasoningConfig: { type: id.includes('anthropic') ? 'adaptive' : 'enabled', maxReasoningEffort: effort },
    },
    google,
    openai,
    openaiCompatible: { reasoningEffort: effort },
    vertex: google,
  };
}
