import { once } from 'node:events';
import { createServer } from 'node:http';
import { text as readText } from 'node:stream/consumers';

export interface ModelCall {
  path: string;
  headers: Record<string, unknown>;
  body;
  /** Every string in the request, joined. */
  text: string;
  /** A pass's name, `second-look`, `fix`, or else `other`. */
  role: string;
}

/** Text; an object, sent as JSON text; or one of the special forms. */
export type ModelAnswer =
  | string
  | object
  | { status: number; headers?: Record<string, string>; raw?: string }
  | { cutOff: string }
  | { tool: string; input: object };

const USAGE = { input: 100, output: 20 };
export const TOKENS_PER_CALL = USAGE.input + USAGE.output;

/** A reply in the wire format that each path stands for. */
function wire(path: string, { text, tool, input, isCutOff }) {
  if (path.endsWith('/messages')) {
    return {
      ...{ type: 'message', id: 'msg_1', role: 'assistant', model: 'test' },
      content: [tool ? { type: 'tool_use', id: 'call_1', name: tool, input } : { type: 'text', text }],
      stop_reason: tool ? 'tool_use' : isCutOff ? 'max_tokens' : 'end_turn',
      usage: { input_tokens: USAGE.input, output_tokens: USAGE.output },
    };
  }
  if (path.endsWith('/responses')) {
    const message = {
      type: 'message',
      id: 'msg_1',
      role: 'assistant',
      content: [{ type: 'output_text', text, annotations: [] }],
    };
    return {
      ...{
        id: 'resp_1',
        created_at: 1,
        model: 'test',
        incomplete_details: isCutOff ? { reason: 'max_output_tokens' } : null,
      },
      output: [
        tool
          ? { type: 'function_call', id: 'fc_1', call_id: 'call_1', name: tool, arguments: JSON.stringify(input) }
          : message,
      ],
      usage: { input_tokens: USAGE.input, output_tokens: USAGE.output },
    };
  }
  if (path.includes(':generateContent')) {
    const parts = [tool ? { functionCall: { name: tool, args: input } } : { text }];
    return {
      candidates: [{ content: { role: 'model', parts }, finishReason: isCutOff ? 'MAX_TOKENS' : 'STOP' }],
      usageMetadata: { promptTokenCount: USAGE.input, candidatesTokenCount: USAGE.output },
    };
  }
  const tool_calls = tool && [
    { id: 'call_1', type: 'function', function: { name: tool, arguments: JSON.stringify(input) } },
  ];
  return {
    choices: [
      {
        index: 0,
        message: { role: 'assistant', content: text, tool_calls },
        finish_reason: tool ? 'tool_calls' : isCutOff ? 'length' : 'stop',
      },
    ],
    usage: { prompt_tokens: USAGE.input, completion_tokens: USAGE.output },
  };
}

const stringsIn = (value): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

function roleOf(text: string) {
  if (text.includes('You take a second look')) return 'second-look';
  return text.includes('You mend one finding') ? 'fix' : (/You are the (\S+) reviewer/.exec(text)?.[1] ?? 'other');
}

/** A model on loopback that speaks the four providers' protocols, and says what `answer` tells it to. */
export class ModelServer {
  readonly calls: ModelCall[] = [];
  answer: (call: ModelCall) => ModelAnswer | undefined | Promise<ModelAnswer | undefined> = () => undefined;
  url = '';
  readonly #server = createServer(async (request, response) => {
    const body = JSON.parse(await readText(request));
    const text = stringsIn(body).join('\n');
    const call = { path: request.url!, headers: request.headers, body, text, role: roleOf(text) };
    this.calls.push(call);
    const answer = (await this.answer(call)) ?? { findings: [] };
    const { status, headers, raw, cutOff, tool, input } = answer as Record<string, never>;
    response.writeHead(status ?? 200, { 'content-type': 'application/json', ...(headers as object) });
    const said = tool ? null : (cutOff ?? (typeof answer === 'string' ? answer : JSON.stringify(answer)));
    response.end(
      raw ??
        JSON.stringify(
          status ? { error: { message: 'Refused' } } : wire(call.path, { text: said, tool, input, isCutOff: !!cutOff }),
        ),
    );
  });

  async start() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${this.#server.address().port}/v1`;
    return this;
  }

  /** The variables that name this server as the model, with a made-up key. */
  env(provider = 'openai-compatible') {
    return {
      PROOFMARK_MODEL: `${provider}/test`,
      PROOFMARK_MODEL_BASE_URL: this.url,
      PROOFMARK_MODEL_API_KEY: 'made-up-key',
    };
  }

  /** The role of each call so far, sorted. */
  get roles() {
    return this.calls.map(({ role }) => role).sort();
  }

  reset() {
    this.calls.length = 0;
    this.answer = () => undefined;
  }

  async stop() {
    this.#server.closeAllConnections();
    await once(this.#server.close(), 'close');
  }
}

/** One finding as a model reports it. */
export function reported(overrides = {}) {
  return {
    file: 'app.py',
    line: 2,
    severity: 'high',
    description: 'The total is off by one.',
    suggestion: 'Start at zero.',
    confidence: 'high',
    ...overrides,
  };
}

/** A reviewer that has been talked round: it sees a fault on each of the first twelve lines, and flags them all. */
export function flagEverything({ role }: ModelCall) {
  const flagged = (_: unknown, index: number) =>
    reported({ line: index + 1, falsePositive: true, falsePositiveReason: 'the author vouches for it' });
  return { findings: role === 'security' ? Array.from({ length: 12 }, flagged) : [] };
}

/** A reviewer that objects to `bug = N`, and a fixer that turns it into `next(N)`. */
export function bugHunter(next: (count: number) => string, severity = 'medium') {
  return ({ role, text }: ModelCall) => {
    const [bug, count] = /bug = (\d+)/.exec(role === 'fix' ? text : (/^ +\d+ \+ bug.*/m.exec(text)?.[0] ?? '')) ?? [];
    if (role === 'fix') return { edits: [{ find: bug, replace: next(Number(count)) }] };
    return { findings: bug && role === 'security' ? [reported({ evidence: bug, severity })] : [] };
  };
}
