import type { wrapLanguageModel } from 'ai';
import type { ModelSettings } from './settings.ts';

export type ProviderModel = Parameters<typeof wrapLanguageModel>[0]['model'];

/** Loads only the provider in use. */
export async function providerModel({
  provider,
  id,
  baseUrl,
  apiKey,
  timeoutMs,
}: ModelSettings): Promise<ProviderModel> {
  const options = {
    apiKey,
    baseURL: baseUrl,
    // A redirect would take the key, and the code, to a host that the operator did not name.
    fetch: (url: string | URL | Request, init?: RequestInit) =>
      fetch(url, { ...init, redirect: 'error', signal: AbortSignal.timeout(timeoutMs) }),
  };
  switch (provider) {
    case 'anthropic':
      return (await import('@ai-sdk/anthropic')).createAnthropic(options)(id);
    case 'openai':
      return (await import('@ai-sdk/openai')).createOpenAI(options)(id);
    case 'google':
      return (await import('@ai-sdk/google')).createGoogleGenerativeAI(options)(id);
    case 'openai-compatible':
      return (await import('@ai-sdk/openai-compatible')).createOpenAICompatible({
        ...options,
        name: provider,
        baseURL: baseUrl ?? '',
      })(id);
  }
}
