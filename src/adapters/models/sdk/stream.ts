import { AISDKError } from 'ai';
import type { CallOptions, CallResult, Fetch, ProviderModel, StreamResult } from './types.ts';

interface Block {
  type: 'text' | 'reasoning';
  text: string;
  providerMetadata?: CallResult['providerMetadata'];
}

/** The stream ended early, or was not in the provider's format. */
export class BrokenStream extends Error {}

/** The server reported a failure inside a stream that began with status 200. */
export class StreamedError extends Error {}

class NotStreamed extends Error {}

/** Makes one streamed call and returns the whole reply. If the server ignores `stream`, its plain reply is used. */
export async function generateByStream(
  modelWith: (fetch: Fetch) => ProviderModel,
  fetch: Fetch,
  options: CallOptions,
  onToken: () => void,
): Promise<CallResult> {
  let plainReply: Response | undefined;
  const fetchStream: Fetch = async (url, init) => {
    const response = await fetch(url, init);
    if (!response.ok || /event-?stream/i.test(response.headers.get('content-type') ?? '')) return response;
    const body = await response.text();
    const copy = new Response(body || null, response);
    if (/^data:/m.test(body)) return copy;
    plainReply = copy;
    throw new NotStreamed();
  };
  try {
    return await collect(await modelWith(fetchStream).doStream(options), onToken);
  } catch (error) {
    const reply = plainReply;
    if (!reply) throw error;
    // The reply has been paid for, so the provider's parser gets it without a second request.
    return modelWith(async () => reply).doGenerate(options);
  }
}

async function collect({ stream }: StreamResult, onToken: () => void): Promise<CallResult> {
  const content: CallResult['content'] = [];
  const blocks = new Map<string, Block>();
  let result: CallResult | undefined;
  for await (const part of stream) {
    switch (part.type) {
      case 'text-start':
      case 'text-delta':
      case 'text-end':
      case 'reasoning-start':
      case 'reasoning-delta':
      case 'reasoning-end': {
        onToken();
        const type = part.type.startsWith('text') ? 'text' : 'reasoning';
        const key = `${type} ${part.id}`;
        let block = blocks.get(key);
        if (!block || part.type.endsWith('start')) {
          block = { type, text: '' };
          blocks.set(key, block);
          content.push(block);
        }
        if ('delta' in part) block.text += part.delta;
        // This holds the signature of the reasoning, which the provider wants back in the next step.
        block.providerMetadata = part.providerMetadata ?? block.providerMetadata;
        break;
      }
      case 'tool-input-start':
        onToken();
        break;
      case 'tool-call':
        content.push(part);
        break;
      case 'error':
        throw errorOf(part.error);
      case 'finish':
        result = { content, finishReason: part.finishReason, usage: part.usage, warnings: [] };
    }
  }
  // Some providers' parsers finish any stream that closes, and then give no reason.
  if (!result || (result.finishReason.unified === 'other' && !result.finishReason.raw))
    throw new BrokenStream('its reply ended early');
  return result;
}

function errorOf(error: unknown): Error {
  if (AISDKError.isInstance(error)) return new BrokenStream(error.message);
  return new StreamedError(error instanceof Error ? error.message : JSON.stringify(error));
}
