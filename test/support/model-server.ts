import { once } from 'node:events';
import { createServer } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { encodeReply, type Turn } from './model-protocols.ts';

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
  | { tool: string; input: object }
  | DetailedAnswer;

/** An answer, and how it is sent. */
interface DetailedAnswer {
  reply: ModelAnswer;
  reasoning?: string;
  /** `input` includes `cached`. */
  usage?: Turn['usage'];
  ignoresStream?: boolean;
  /** The stream stops before its last two events until this settles. Then it goes on, closes or is reset. */
  beforeEnd?: () => Promise<'close' | 'reset' | undefined>;
}

const USAGE = { input: 100, output: 20 };
export const TOKENS_PER_CALL = USAGE.input + USAGE.output;

const stringsIn = (value): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

function roleOf(text: string) {
  if (text.includes('You take a second look')) return 'second-look';
  return text.includes('You mend one finding') ? 'fix' : (/You are the (\S+) reviewer/.exec(text)?.[1] ?? 'other');
}

/** A model on loopback that speaks each provider's protocol, and says what `answer` tells it to. */
export class ModelServer {
  readonly calls: ModelCall[] = [];
  answer: (call: ModelCall) => ModelAnswer | undefined | Promise<ModelAnswer | undefined> = () => undefined;
  url = '';
  readonly #server = createServer(async (request, response) => {
    const sent = await readText(request);
    // A request for an access token is a form.
    const body = sent.startsWith('{') ? JSON.parse(sent) : Object.fromEntries(new URLSearchParams(sent));
    const text = stringsIn(body).join('\n');
    const call = { path: request.url!, headers: request.headers, body, text, role: roleOf(text) };
    this.calls.push(call);
    const answer = (await this.answer(call)) ?? { findings: [] };
    const { reply = answer, reasoning, usage = USAGE, ignoresStream, beforeEnd } = answer as DetailedAnswer;
    const { status, headers, raw, cutOff, tool, input } = reply as Record<string, never>;
    if (status || raw) {
      response.writeHead(status ?? 200, { 'content-type': 'application/json', ...(headers as object) });
      response.end(raw ?? JSON.stringify({ error: { message: 'Refused' } }));
      return;
    }

    const said = tool ? '' : (cutOff ?? (typeof reply === 'string' ? reply : JSON.stringify(reply)));
    const turn = { text: said, reasoning, tool, input, isCutOff: cutOff !== undefined, usage };
    const isStreamed = !ignoresStream && (body.stream === true || /stream/.test(call.path));
    const { type, chunks } = encodeReply(call.path, turn, isStreamed);
    const send = (pieces: typeof chunks) =>
      new Promise((sent) => response.write(Buffer.concat(pieces.map((piece) => Buffer.from(piece))), sent));
    response.writeHead(200, { 'content-type': type });
    await send(chunks.slice(0, -2));
    const ending = await beforeEnd?.();
    if (!ending) await send(chunks.slice(-2));
    if (ending === 'reset') response.destroy();
    else response.end();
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
      ...(provider === 'bedrock' && { AWS_REGION: 'eu-west-1' }),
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
    const [bug, count] = /bug = (\d+)/.exec(role === 'fix' ? text : (/^\d+ \+ bug.*/m.exec(text)?.[0] ?? '')) ?? [];
    if (role === 'fix') return { edits: [{ find: bug, replace: next(Number(count)) }] };
    return { findings: bug && role === 'security' ? [reported({ evidence: bug, severity })] : [] };
  };
}
