import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readBody } from 'node:stream/consumers';

type Event = Record<string, unknown>;

function anthropic(text: string): Event[] {
  const usage = { input_tokens: 11, output_tokens: 3 };
  return [
    { type: 'message_start', message: { id: 'm', type: 'message', role: 'assistant', model: 'm', content: [], usage } },
    { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
    { type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text } },
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage },
    { type: 'message_stop' },
  ];
}

function google(text: string): Event[] {
  const usageMetadata = { promptTokenCount: 11, candidatesTokenCount: 3, totalTokenCount: 14 };
  return [{ candidates: [{ content: { role: 'model', parts: [{ text }] }, finishReason: 'STOP' }], usageMetadata }];
}

function responses(text: string, toolCall?: Event): Event[] {
  const item = toolCall ?? { id: 'm', type: 'message', role: 'assistant', content: [{ type: 'output_text', text }] };
  const usage = { input_tokens: 11, output_tokens: 3, total_tokens: 14 };
  return [
    { type: 'response.created', response: { id: 'r' } },
    { type: 'response.output_item.done', output_index: 0, item },
    { type: 'response.completed', response: { id: 'r', usage } },
  ];
}

function chat(content: string): Event[] {
  const chunk = { id: 'c', object: 'chat.completion.chunk', model: 'm' };
  return [
    { ...chunk, choices: [{ index: 0, delta: { role: 'assistant', content } }] },
    { ...chunk, choices: [{ index: 0, delta: {}, finish_reason: 'stop' }] },
  ];
}

const PROTOCOLS: [RegExp, (text: string, toolCall?: Event) => Event[]][] = [
  [/\/messages(?:\?|$)/, anthropic],
  [/:streamGenerateContent/, google],
  [/\/responses$/, responses],
  [/\/chat\/completions$/, chat],
];

/** A model on loopback that streams one answer in each tool's protocol. As their proxy, it lets nothing out. */
export async function startStreamingServer(answer: string) {
  const state = { bodies: [] as string[], refusedHosts: [] as string[], status: 200, toolCalls: [] as Event[] };
  const server = createServer(async (request, response) => {
    const body = await readBody(request);
    const protocol = PROTOCOLS.find(([route]) => route.test(request.url ?? ''))?.[1];
    if (!protocol) return void response.writeHead(404).end('{}');
    state.bodies.push(body);
    if (state.status !== 200) {
      const error = { type: 'authentication_error', code: state.status, message: 'Invalid API key' };
      return void response
        .writeHead(state.status, { 'content-type': 'application/json' })
        .end(JSON.stringify({ error }));
    }
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of protocol(answer, state.toolCalls.shift())) {
      response.write(`${event.type ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`);
    }
    response.end(protocol === chat ? 'data: [DONE]\n\n' : '');
  });
  server.on('connect', (request, socket) => {
    state.refusedHosts.push(request.url ?? '');
    socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return Object.assign(state, { url, close: () => server.close().closeAllConnections() });
}
