import type { wrapLanguageModel } from 'ai';

// The SDK's interface to its providers, which the `ai` package uses and does not export by name.
export type ProviderModel = ReturnType<typeof wrapLanguageModel>;
export type CallOptions = Parameters<ProviderModel['doGenerate']>[0];
export type Prompt = CallOptions['prompt'];
export type CallResult = Awaited<ReturnType<ProviderModel['doGenerate']>>;
export type StreamResult = Awaited<ReturnType<ProviderModel['doStream']>>;

export type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;
