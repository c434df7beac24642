import { crc32 } from 'node:zlib';

/** What a model says in one call, in no particular protocol. */
export interface Turn {
  text: string;
  reasoning?: string;
  tool?: string;
  input?: object;
  isCutOff: boolean;
  usage: { input: number; output: number; cached?: number };
}

interface Protocol {
  whole(turn: Turn): object;
  /** The last event, or the last two, end the reply. */
  events(turn: Turn): object[];
}

const halves = (text: string) => [text.slice(0, text.length >> 1), text.slice(text.length >> 1)].filter(Boolean);

const anthropic: Protocol = {
  whole: ({ text, tool, input, isCutOff, usage: { cached = 0, ...usage } }) => ({
    ...{ type: 'message', id: 'msg_1', role: 'assistant', model: 'test' },
    content: [tool ? { type: 'tool_use', id: 'call_1', name: tool, input } : { type: 'text', text }],
    stop_reason: tool ? 'tool_use' : isCutOff ? 'max_tokens' : 'end_turn',
    usage: { input_tokens: usage.input - cached, cache_read_input_tokens: cached, output_tokens: usage.output },
  }),
  events(turn) {
    const { content, stop_reason, ...message } = anthropic.whole(turn);
    const block = (index: number, content_block: object, deltas: object[]) => [
      { type: 'content_block_start', index, content_block },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ];
    const thinking = [
      { type: 'thinking_delta', thinking: turn.reasoning },
      { type: 'signature_delta', signature: 'signed' },
    ];
    const input = halves(JSON.stringify(turn.input ?? {})).map((partial_json) => ({
      type: 'input_json_delta',
      partial_json,
    }));
    const text = halves(turn.text).map((text) => ({ type: 'text_delta', text }));
    return [
      { type: 'message_start', message: { ...message, content: [] } },
      ...(turn.reasoning ? block(0, { type: 'thinking', thinking: '' }, thinking) : []),
      ...(turn.tool ? block(1, { ...content[0], input: {} }, input) : block(1, { type: 'text', text: '' }, text)),
      { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: turn.usage.output } },
      { type: 'message_stop' },
    ];
  },
};

const responses: Protocol = {
  whole: ({ text, tool, input, isCutOff, usage }) => ({
    ...{ id: 'resp_1', created_at: 1, model: 'test' },
    incomplete_details: isCutOff ? { reason: 'max_output_tokens' } : null,
    output: [
      tool
        ? {
            type: 'function_call',
            id: 'fc_1',
            call_id: 'call_1',
            name: tool,
            arguments: JSON.stringify(input),
            status: 'completed',
          }
        : {
            type: 'message',
            id: 'msg_1',
            role: 'assistant',
            content: [{ type: 'output_text', text, annotations: [] }],
          },
    ],
    usage: {
      input_tokens: usage.input,
      input_tokens_details: { cached_tokens: usage.cached },
      output_tokens: usage.output,
    },
  }),
  events(turn) {
    const response = responses.whole(turn);
    const [item] = response.output;
    return [
      { type: 'response.created', response },
      { type: 'response.output_item.added', output_index: 0, item },
      ...halves(turn.text).map((delta) => ({ type: 'response.output_text.delta', item_id: item.id, delta })),
      { type: 'response.output_item.done', output_index: 0, item },
      { type: turn.isCutOff ? 'response.incomplete' : 'response.completed', response },
    ];
  },
};

const google: Protocol = {
  whole: ({ text, tool, input, isCutOff, usage }) => ({
    candidates: [
      {
        content: { role: 'model', parts: [tool ? { functionCall: { name: tool, args: input } } : { text }] },
        finishReason: isCutOff ? 'MAX_TOKENS' : 'STOP',
      },
    ],
    usageMetadata: {
      promptTokenCount: usage.input,
      cachedContentTokenCount: usage.cached,
      candidatesTokenCount: usage.output,
    },
  }),
  events: (turn) => [
    ...halves(turn.text).map((text) => ({ candidates: [{ content: { role: 'model', parts: [{ text }] } }] })),
    google.whole({ ...turn, text: '' }),
  ],
};

const chat: Protocol = {
  whole: ({ text, reasoning, tool, input, isCutOff, usage }) => ({
    choices: [
      {
        index: 0,
        message: {
          role: 'assistant',
          content: tool ? null : text,
          reasoning_content: reasoning,
          tool_calls: tool && [
            { index: 0, id: 'call_1', type: 'function', function: { name: tool, arguments: JSON.stringify(input) } },
          ],
        },
        finish_reason: tool ? 'tool_calls' : isCutOff ? 'length' : 'stop',
      },
    ],
    usage: {
      prompt_tokens: usage.input,
      prompt_tokens_details: { cached_tokens: usage.cached },
      completion_tokens: usage.output,
    },
  }),
  events(turn) {
    const { choices, usage } = chat.whole(turn);
    const [{ message, finish_reason }] = choices;
    const deltas = [{ ...message, content: '' }, ...halves(turn.text).map((content) => ({ content }))];
    return [
      ...deltas.map((delta) => ({ choices: [{ index: 0, delta }] })),
      { choices: [{ index: 0, delta: {}, finish_reason }] },
      { choices: [], usage },
    ];
  },
};

const bedrock: Protocol = {
  whole: ({ text, tool, input, isCutOff, usage: { cached = 0, ...usage } }) => ({
    output: {
      message: {
        role: 'assistant',
        content: [tool ? { toolUse: { toolUseId: 'call_1', name: tool, input } } : { text }],
      },
    },
    stopReason: tool ? 'tool_use' : isCutOff ? 'max_tokens' : 'end_turn',
    usage: {
      inputTokens: usage.input - cached,
      cacheReadInputTokens: cached,
      outputTokens: usage.output,
      totalTokens: usage.input + usage.output,
    },
  }),
  events(turn) {
    const { stopReason, usage } = bedrock.whole(turn);
    const deltas = turn.tool
      ? [{ toolUse: { input: JSON.stringify(turn.input) } }]
      : halves(turn.text).map((text) => ({ text }));
    const start = { toolUse: { toolUseId: 'call_1', name: turn.tool } };
    return [
      ...(turn.tool ? [{ contentBlockStart: { contentBlockIndex: 0, start } }] : []),
      ...deltas.map((delta) => ({ contentBlockDelta: { contentBlockIndex: 0, delta } })),
      { contentBlockStop: { contentBlockIndex: 0 } },
      { messageStop: { stopReason } },
      { metadata: { usage } },
    ];
  },
};

/** One event in AWS's binary framing: two lengths, headers and a payload, with a checksum after the first and last. */
function awsFrame(event: object): Uint8Array {
  const [[type, payload]] = Object.entries(event);
  const uint32 = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const checked = (...parts: Buffer[]) => Buffer.concat([...parts, uint32(crc32(Buffer.concat(parts)))]);
  const header = (name: string, value: string) =>
    String.fromCharCode(name.length) + name + String.fromCharCode(7, 0, value.length) + value;
  const headers = Buffer.from(header(':message-type', 'event') + header(':event-type', type));
  const body = Buffer.from(JSON.stringify(payload));
  return checked(checked(uint32(16 + headers.length + body.length), uint32(headers.length)), headers, body);
}

function protocolAt(path: string): Protocol {
  if (/\/messages$|rawPredict$/i.test(path)) return anthropic;
  if (/\/converse/.test(path)) return bedrock;
  if (/\/responses\b/.test(path)) return responses;
  return /generateContent/i.test(path) ? google : chat;
}

/** A reply in the protocol that the path stands for, in the pieces in which it is sent. */
export function encodeReply(
  path: string,
  turn: Turn,
  isStreamed: boolean,
): { type: string; chunks: (string | Uint8Array)[] } {
  const protocol = protocolAt(path);
  if (!isStreamed) return { type: 'application/json', chunks: [JSON.stringify(protocol.whole(turn))] };
  if (protocol === bedrock)
    return { type: 'application/vnd.amazon.eventstream', chunks: protocol.events(turn).map(awsFrame) };
  const chunks = protocol.events(turn).map((event) => `data: ${JSON.stringify(event)}\n\n`);
  if (protocol === chat) chunks.push(`${chunks.pop()}data: [DONE]\n\n`);
  return { type: 'text/event-stream', chunks };
}
