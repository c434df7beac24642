import { setTimeout } from 'node:timers/promises';
import { generateText, stepCountIs, type TextPart, tool, wrapLanguageModel } from 'ai';
import PQueue from 'p-queue';
import type { Model, ModelReply, ModelRequest } from '../model.ts';
import type { ModelSettings } from '../settings.ts';
import { describeLimitations } from './capabilities.ts';
import { ModelClient, type Sleep } from './client.ts';
import { toModelError } from './failures.ts';
import { toolTranscript } from './prompt.ts';
import { loadProvider } from './providers.ts';
import type { Prompt } from './types.ts';

// The SDK prints its warnings on standard output, where they would corrupt the report.
globalThis.AI_SDK_LOG_WARNINGS = false;

/** A provider's API, through the AI SDK. All requests of one process share one limit on concurrency. */
export async function sdkModel(settings: ModelSettings, sleep: Sleep = setTimeout): Promise<Model> {
  const client = new ModelClient(settings, await loadProvider(settings), sleep);
  const queue = new PQueue({ concurrency: settings.concurrency });
  const secrets = [settings.apiKey, settings.bedrock?.secretAccessKey, settings.bedrock?.sessionToken].map(
    (secret) => secret ?? '',
  );
  return {
    name: settings.name,
    get contextTokens() {
      return client.capabilities.contextTokens;
    },
    limitations: () => describeLimitations(client.capabilities, settings),
    ask: (request) =>
      queue.add(() =>
        converse(client, request).catch((error: unknown) => Promise.reject(toModelError(error, secrets))),
      ),
  };
}

/** The SDK runs the tools and builds the conversation, and the client makes each call. */
async function converse(client: ModelClient, request: ModelRequest): Promise<ModelReply> {
  const { system, prefix, prompt, tools = {}, maxSteps = 1 } = request;
  let hasStarted = false;
  const onStart = (): void => {
    if (!hasStarted) request.onStart?.();
    hasStarted = true;
  };
  let lastPrompt: Prompt = [];
  const model = wrapLanguageModel({
    model: client.providerModel,
    middleware: {
      specificationVersion: 'v3',
      wrapGenerate: ({ params }) => {
        lastPrompt = params.prompt;
        return client.call(params, { ...request, onStart });
      },
    },
  });

  const shared: TextPart[] = prefix
    ? [{ type: 'text', text: prefix, providerOptions: { proofmark: { isPrefix: true } } }]
    : [];
  const toolSet = Object.entries(maxSteps > 1 ? tools : {}).map(([name, { description, input, run }]) => [
    name,
    tool({ description, inputSchema: input, execute: run }),
  ]);
  const { text, finishReason } = await generateText({
    model,
    system,
    messages: [{ role: 'user', content: [...shared, { type: 'text', text: prompt }] }],
    tools: toolSet.length > 0 ? Object.fromEntries(toolSet) : undefined,
    stopWhen: stepCountIs(maxSteps),
    maxRetries: 0,
  });
  const isCutOff = ['length', 'content-filter', 'error'].includes(finishReason);
  return { text, isCutOff, toolTranscript: toolTranscript(lastPrompt) };
}
