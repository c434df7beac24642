import { describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { TokenBudget, withMeter } from '../../src/adapters/models/budget.ts';
import { modelFromEnv } from '../../src/adapters/models/index.ts';
import { askForJson } from '../../src/adapters/models/json-reply.ts';
import { readFindings } from '../../src/review/model/reply.ts';
import { checkModel } from '../../src/server/diagnosis.ts';
import { reported } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const PROVIDERS = ['anthropic', 'openai', 'google', 'openai-compatible', 'azure', 'bedrock', 'vertex'];
const REQUEST = { system: 'system', prefix: 'prefix', prompt: 'prompt' };
const tools = { look: { description: 'Looks', input: z.object({}), run: async () => 'what was seen' } };
const WITH_TOOLS = { ...REQUEST, tools, maxSteps: 4 };
const LOOK = { tool: 'look', input: {} };
/** About 87 KB, or 25,000 tokens. */
const LONG = { ...REQUEST, prefix: 'const total = price * count;\n'.repeat(3000) };

/** A model whose waits are recorded, and take no time. */
async function connect(provider = 'openai-compatible', env = {}) {
  const waits: number[] = [];
  const model = await modelFromEnv({ ...server.env(provider), ...env }, undefined, async (ms) => waits.push(ms));
  return { model, waits };
}

function answerInTurn(...answers) {
  server.answer = () => (answers.length > 1 ? answers.shift() : answers[0]);
}

const refusal = (message: string, status = 400) => ({ status, raw: JSON.stringify({ error: { message } }) });
const bodies = () => server.calls.map(({ body }) => body);

describe.each(PROVIDERS)('%s', (provider) => {
  test('announces its first token once, before the reply ends, and the tokens of each call', async () => {
    let started: () => void;
    const firstToken = new Promise<undefined>((resolve) => {
      started = () => resolve(undefined);
    });
    const [onStart, onUsage] = [vi.fn(() => started()), vi.fn()];
    const usage = { input: 900, cached: 800, output: 7 };
    server.answer = () => ({ reply: 'Hello', usage, beforeEnd: () => firstToken });
    const { model } = await connect(provider);
    expect(await model.ask({ ...REQUEST, onStart, onUsage })).toEqual({ text: 'Hello', isCutOff: false });
    expect([onStart.mock.calls.length, onUsage.mock.calls]).toEqual([1, [[usage]]]);
  });

  test('uses the plain reply of a server that ignores `stream`', async () => {
    answerInTurn({ reply: LOOK, ignoresStream: true }, { reply: 'Hello', ignoresStream: true });
    const onStart = vi.fn();
    expect((await (await connect(provider)).model.ask({ ...WITH_TOOLS, onStart })).text).toBe('Hello');
    expect([server.calls.length, onStart.mock.calls.length]).toEqual([2, 1]);
  });

  test.each(['close', 'reset'])('asks again after a stream ends with a %s', async (ending) => {
    answerInTurn({ reply: 'Half of it', beforeEnd: async () => ending }, 'Whole');
    expect((await (await connect(provider)).model.ask(REQUEST)).text).toBe('Whole');
  });

  test('warns of the last step, and forbids tools in it', async () => {
    answerInTurn(LOOK, LOOK, LOOK, 'Done');
    expect((await (await connect(provider)).model.ask(WITH_TOOLS)).text).toBe('Done');
    const notes = server.calls.map(({ text }) => text.match(/once more|answer now/g)?.at(-1));
    expect(notes).toEqual([undefined, undefined, 'once more', 'answer now']);
    const last = server.calls[3];
    expect(last.text.match(/what was seen/g)).toHaveLength(3);
    if (provider === 'bedrock') expect(last.body.toolConfig).toBeUndefined();
    else expect(JSON.stringify(last.body.tool_choice ?? last.body.toolConfig)).toMatch(/"none"/i);
  });

  test('sends the reasoning effort, and drops it if it is refused', async () => {
    server.answer = ({ body }) =>
      JSON.stringify(body).includes('"high"') ? refusal('reasoning is not supported') : 'Hello';
    const env = {
      PROOFMARK_MODEL_REASONING_EFFORT: 'High',
      ...(provider === 'openai' && { PROOFMARK_MODEL: 'openai/gpt-5' }),
    };
    const { model } = await connect(provider, env);
    expect((await model.ask(REQUEST)).text).toBe('Hello');
    expect(model.limitations()).toEqual(['refuses the reasoning effort']);
  });
});

test.each([
  ['anthropic', 'cache_control'],
  ['bedrock', 'cachePoint'],
])('%s gets cache marks on the prefix and the last tool steps', async (provider, mark) => {
  answerInTurn(LOOK, LOOK, LOOK, 'Done');
  await (await connect(provider)).model.ask({ ...WITH_TOOLS, maxSteps: 6 });
  expect(bodies().map((body) => JSON.stringify(body).split(mark).length - 1)).toEqual([1, 2, 3, 3]);
});

test('signed reasoning goes back with the tool call, and is no part of the answer', async () => {
  answerInTurn({ reply: LOOK, reasoning: 'Let me look' }, { reply: 'Done', reasoning: 'A draft' });
  expect((await (await connect('anthropic')).model.ask(WITH_TOOLS)).text).toBe('Done');
  expect(bodies()[1].messages[1].content[0]).toEqual({
    type: 'thinking',
    thinking: 'Let me look',
    signature: 'signed',
  });
});

test('a model that goes on calling tools costs one more request, and no user follows a tool', async () => {
  server.answer = ({ body }) => (body.tools ? LOOK : { findings: [reported()] });
  const { model } = await connect();
  expect((await askForJson(model, WITH_TOOLS, readFindings)).findings).toHaveLength(1);
  expect(server.calls).toHaveLength(5);
  expect(server.calls[4].text).toContain('what was seen');
  expect(bodies().map(({ messages }) => messages.map(({ role }) => role).join())).not.toContainEqual(
    expect.stringContaining('tool,user'),
  );

  await askForJson(model, WITH_TOOLS, readFindings);
  expect(server.calls).toHaveLength(9);
});

describe('a refusal', () => {
  const echoed = {
    detail: [{ loc: ['body', 'stream_options'], msg: 'Extra inputs are not permitted', input: 'context length' }],
  };
  test.each([
    ['tools', refusal('library/small does not support tools'), (body) => body.tools],
    ['tools, by a local server', refusal('tools param requires --jinja flag', 500), (body) => body.tools],
    ['automatic tool choice', refusal('"auto" tool choice requires --enable-auto-tool-choice'), (body) => body.tools],
    [
      'max_tokens',
      refusal("'max_tokens' is not supported. Use 'max_completion_tokens'."),
      (body) => body.max_completion_tokens !== 8192,
    ],
    [
      'a long reply',
      refusal('max_tokens is too large: 8192. This model supports at most 4096.'),
      (body) => body.max_tokens !== 4096,
    ],
    ['stream_options', { status: 422, raw: JSON.stringify(echoed) }, (body) => body.stream_options || !body.stream],
    ['streaming', refusal("Unsupported value: 'stream' does not support true"), (body) => body.stream],
  ])('of %s is met, and remembered', async (_, answer, isRefused) => {
    server.answer = ({ body }) => (isRefused(body) ? answer : 'Hello');
    const { model, waits } = await connect();
    const replies = await Promise.all([model.ask(WITH_TOOLS), model.ask(WITH_TOOLS)]);
    expect(replies).toMatchObject([{ text: 'Hello' }, { text: 'Hello' }]);
    server.calls.length = 0;
    await model.ask(WITH_TOOLS);
    expect([server.calls.length, waits]).toEqual([1, []]);
  });

  test('to forbid tools is met by leaving them out of the last step', async () => {
    server.answer = ({ body }) =>
      body.tool_choice === 'none' ? refusal('tool_choice none is not supported') : body.tools ? LOOK : 'Done';
    expect((await (await connect()).model.ask(WITH_TOOLS)).text).toBe('Done');
    expect(server.calls.at(-1).text).toContain('what was seen');
  });

  test('that no change gets past is named, and changes nothing', async () => {
    answerInTurn(refusal('Invalid account: tools and streaming are disabled'));
    const { model } = await connect();
    await expect(model.ask(WITH_TOOLS)).rejects.toThrow('status 400: Invalid account');
    answerInTurn('Hello');
    await model.ask(WITH_TOOLS);
    expect(bodies().at(-1)).toMatchObject({ stream: true, tools: [{}] });
  });
});

describe('the output limit', () => {
  test.each([
    ['hidden', { cutOff: '' }],
    ['reported', { reply: { cutOff: '{"find' }, reasoning: 'Hm' }],
    ['in the text', { cutOff: '<think>Hm' }],
  ])('grows when reasoning that is %s uses it up', async (_, spent) => {
    server.answer = ({ body }) => (body.max_tokens < 20_000 ? spent : 'Hello');
    const { model } = await connect();
    expect(await model.ask(REQUEST)).toEqual({ text: 'Hello', isCutOff: false });
    await model.ask(REQUEST);
    expect(bodies().map(({ max_tokens }) => max_tokens)).toEqual([8192, 32_768, 32_768]);
  });

  test.each([
    [Number.POSITIVE_INFINITY, [8192, 32_768, 65_536]],
    [16_384, [8192, 32_768, 16_384]],
  ])("stops growing, where the server's own is %d", async (limit, asked) => {
    server.answer = ({ body }) =>
      body.max_tokens > limit ? refusal(`max_tokens must be at most ${limit}`) : { cutOff: '' };
    expect((await (await connect()).model.ask(REQUEST)).isCutOff).toBe(true);
    expect(bodies().map(({ max_tokens }) => max_tokens)).toEqual(asked);
  });
});

describe('the context window', () => {
  test.each([
    [{ reply: 'Fine', usage: { input: 4096, output: 5 } }, 4096],
    [{ reply: 'Fine', usage: { input: 16_384, output: 5 } }, 16_384],
    [{ reply: 'Fine', usage: { input: 6000, output: 5 } }, 6000],
    [{ reply: 'Fine', usage: { input: 8192, cached: 8000, output: 5 } }, 8192],
    [refusal("This model's maximum context length is 8,192 tokens. However, you requested 33000."), 8192],
    [refusal('prompt is too long: 25000 tokens > 20000 maximum'), 20_000],
    [refusal('The input token count (25000) exceeds the maximum number of tokens allowed (16000).'), 16_000],
    [{ status: 400, raw: '{"error": {"message": "exceeds the available context size", "n_ctx": 4096}}' }, 4096],
    [refusal('Input is too long for requested model.'), 17_403],
    [{ status: 413, raw: '<html>' }, 17_403],
  ])('is learned from %j', async (answer, contextTokens) => {
    answerInTurn(answer);
    const model = withMeter((await connect()).model, new TokenBudget(1e6));
    await expect(model.ask(LONG)).rejects.toMatchObject({ name: 'ContextTooSmall', contextTokens });
    expect([model.contextTokens, server.calls.length]).toEqual([contextTokens, 1]);
  });

  test.each([
    ['nothing', LONG, { input: 0 }],
    ['a placeholder', LONG, { input: 100 }],
    ['a fixed number for a short prompt', REQUEST, { input: 4096 }],
    ['cached tokens apart', LONG, { input: 3000, cached: 22_000 }],
    ['half of the tokens as cached, apart', LONG, { input: 13_000, cached: 12_000 }],
    ['few tokens for much white space', { ...REQUEST, prefix: `${' '.repeat(80)}x\n`.repeat(1000) }, { input: 3000 }],
  ])('stays when the server reports %s', async (_, request, usage) => {
    answerInTurn({ reply: 'Fine', usage: { output: 5, ...usage } });
    const { model } = await connect();
    expect([(await model.ask(request)).text, model.contextTokens]).toEqual(['Fine', 100_000]);
  });

  test('leaves less room for the reply, if that is what does not fit', async () => {
    server.answer = ({ body }) =>
      body.max_tokens > 8188 ? refusal('The maximum context length is 8192 tokens') : 'Fine';
    const { model } = await connect();
    expect([(await model.ask(REQUEST)).text, model.contextTokens]).toEqual(['Fine', 8192]);
  });
});

describe('a busy server', () => {
  const busy = (after: string) => ({ status: 429, headers: { 'retry-after': after } });
  test.each([
    [
      [busy('60'), busy('60'), busy('90')],
      [60_000, 60_000, 90_000],
    ],
    [[busy('Thu, 01 Jan 2015 00:00:00 GMT')], [0]],
    [[{ status: 429, raw: '{"error": {"details": [{"retryDelay": "34s"}]}}' }], [34_000]],
    [
      [{ status: 503 }, busy('soon')],
      [2000, 4000],
    ],
  ])('that answers %j is waited for', async (failures, expected) => {
    answerInTurn(...failures, 'Hello');
    const { model, waits } = await connect();
    expect([(await model.ask(REQUEST)).text, waits]).toEqual(['Hello', expected]);
  });

  test('that asks for a very long wait fails at once, and says so', async () => {
    answerInTurn(busy('3600'));
    await expect((await connect()).model.ask(REQUEST)).rejects.toThrow('a wait of 60 minutes');
    expect(server.calls).toHaveLength(1);
  });
});

test('the time-out alone ends a slow request, which is not sent again', async () => {
  const deadline = new AbortController();
  const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(deadline.signal);
  answerInTurn({ reply: 'Slow', beforeEnd: () => new Promise(() => {}) });
  const { model } = await connect('openai-compatible', { PROOFMARK_MODEL_TIMEOUT_SECONDS: '1500' });
  const failure = await model.ask({ ...REQUEST, onStart: () => deadline.abort() }).catch(String);
  const deadlines = [...timeout.mock.calls];
  timeout.mockRestore();
  expect([failure, deadlines, server.calls.length]).toEqual([
    expect.stringContaining('within 1500 s'),
    [[1_500_000]],
    1,
  ]);
});

describe('doctor', () => {
  test('sends a review request, whose tools work', async () => {
    answerInTurn({ tool: 'read_file', input: { path: 'cart.py' } }, { findings: [reported()] });
    expect(await checkModel(server.env())).toEqual(['ok', 'openai-compatible/test answers a review request']);
    expect(bodies()[1].messages.at(-1)).toMatchObject({ role: 'tool', content: expect.stringContaining('def total') });
  });

  test('warns of a model without tools, and fails one that cannot write the reply', async () => {
    server.answer = ({ body }) => (body.tools ? refusal('small does not support tools') : undefined);
    expect(await checkModel(server.env())).toEqual(['warning', expect.stringContaining('has no tools')]);
    answerInTurn('Ready!');
    await expect(checkModel(server.env())).rejects.toThrow(
      "openai-compatible/test: the model's reply was not the JSON",
    );
  });
});
