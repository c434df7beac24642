import { describe, expect, test } from 'vitest';
import { TokenBudget } from '../../src/adapters/models/budget.ts';
import { modelFromEnv } from '../../src/adapters/models/index.ts';
import { askForJson } from '../../src/adapters/models/json-reply.ts';
import { readFindings } from '../../src/review/model/reply.ts';
import { readOnlyTools } from '../../src/review/model/tools.ts';
import { changeOf } from '../support/checks.ts';
import { fakeToken } from '../support/fixtures.ts';
import { reported, TOKENS_PER_CALL } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const REQUEST = { system: 'system', prefix: 'prefix', prompt: 'prompt' };
const QUICK_RETRY = { 'retry-after-ms': '1' };

describe.each([
  ['anthropic', '/v1/messages', 'x-api-key'],
  ['openai', '/v1/responses', 'authorization'],
  ['google', '/v1/models/test:streamGenerateContent?alt=sse', 'x-goog-api-key'],
  ['openai-compatible', '/v1/chat/completions', 'authorization'],
  ['azure', '/v1/responses', 'api-key'],
  ['bedrock', '/v1/model/test/converse-stream', 'authorization'],
  ['vertex', '/v1/models/test:streamGenerateContent?alt=sse', 'x-goog-api-key'],
])('%s', (provider, path, keyHeader) => {
  const ask = async (answers, { env = {}, ...request } = {}) => {
    server.answer = () => (answers.length > 1 ? answers.shift() : answers[0]);
    return askForJson(
      await modelFromEnv({ ...server.env(provider), ...env }, undefined, async () => {}),
      { ...REQUEST, ...request },
      readFindings,
    );
  };

  test('reads a file through a tool, with secrets masked, and counts the tokens of every step', async () => {
    const { head } = await changeOf({ head: { 'lib.py': `key = "${fakeToken()}"\nlimit = 3\n` } });
    const budget = new TokenBudget(10_000);
    const answers = [{ tool: 'read_file', input: { path: 'lib.py' } }, { findings: [reported()] }];
    expect(
      (await ask(answers, { tools: readOnlyTools(head, []), maxSteps: 3, meters: [budget] })).findings,
    ).toHaveLength(1);
    expect(server.calls[0]).toMatchObject({ path, headers: { [keyHeader]: expect.stringContaining('made-up-key') } });
    expect(server.calls[1].text).toMatch(/1 {3}key = "\[redacted\]"\n *2 {3}limit = 3/);
    expect(budget.used).toBe(2 * TOKENS_PER_CALL);
  });

  test('gets over a 429 and a 500, and names a failure that lasts', async () => {
    const failure = (status) => ({ status, headers: QUICK_RETRY });
    expect(await ask([failure(429), failure(500), { findings: [] }])).toMatchObject({ findings: [] });
    await expect(ask([failure(500)])).rejects.toThrow("the model's server failed with status 500");
  });

  test('tries a cut-off or unusable reply once more, and no further', async () => {
    expect((await ask([{ cutOff: '{"findings": []}' }, { findings: [reported()] }])).findings).toHaveLength(1);
    server.reset();
    await expect(ask(['Looks good to me!'])).rejects.toThrow('was not the JSON that was asked for, twice');
    expect(server.calls).toHaveLength(2);
  });

  test('fails as a model, not as a program, on garbage or silence', async () => {
    const failure = { name: 'ModelError' };
    await expect(ask([{ status: 200, raw: '<html>' }])).rejects.toMatchObject(failure);
    await expect(ask([{ status: 200, raw: '{"choices": [], "candidates": []}' }])).rejects.toMatchObject(failure);
    const silence = ask([new Promise(() => {})], { env: { PROOFMARK_MODEL_TIMEOUT_SECONDS: '0.05' } });
    await expect(silence).rejects.toThrow('did not answer within 0.05 s');
  });
});

test('the key follows no redirect', async () => {
  server.answer = () => ({ status: 307, headers: { location: '/elsewhere' } });
  await expect((await modelFromEnv(server.env('anthropic'))).ask(REQUEST)).rejects.toMatchObject({
    name: 'ModelError',
  });
  expect(server.calls.map(({ path }) => path)).not.toContain('/elsewhere');
});

test('the shared prefix is marked for caching, and tool use ends at the cap', async () => {
  server.answer = () => ({ tool: 'search', input: { text: 'limit' } });
  const { head } = await changeOf({
    head: { 'lib.py': 'limit = 3\n', '.env': 'limit = hidden\n', 'legacy/a.py': 'limit = 4\n' },
  });
  await (await modelFromEnv(server.env('anthropic'))).ask({
    ...REQUEST,
    tools: readOnlyTools(head, ['legacy']),
    maxSteps: 3,
  });
  expect(server.calls).toHaveLength(3);
  expect(server.calls[0].body.messages[0].content[0]).toMatchObject({
    text: 'prefix',
    cache_control: { type: 'ephemeral' },
  });
  expect(server.calls[1].text).toMatch(/">\nlib\.py:1: limit = 3\nNot searched: 2 ignored or secret files\.\n<\//);
  expect(server.calls[2].text).toContain('Give your answer now');
});

test("a provider's key alone names no model, and a bad setting is named", async () => {
  expect(await modelFromEnv({ ANTHROPIC_API_KEY: 'made-up' })).toBeUndefined();
  await expect(modelFromEnv({ PROOFMARK_MODEL: 'gpt' })).rejects.toThrow('must be one of anthropic/ID');
  await expect(modelFromEnv({ PROOFMARK_MODEL: 'google/x' })).rejects.toThrow('needs a key');
  await expect(modelFromEnv({ PROOFMARK_MODEL: 'openai-compatible/x' })).rejects.toThrow(
    'needs PROOFMARK_MODEL_BASE_URL',
  );
});

test.each([
  ['anthropic', '/v1/messages'],
  ['openai', '/v1/responses'],
  ['google', '/v1beta/models/test:streamGenerateContent?alt=sse'],
  ['openai-compatible', '/chat/completions'],
  ['azure', '/openai/v1/responses'],
])('at a bare host, %s is asked at %s', async (provider, path) => {
  const model = await modelFromEnv({ ...server.env(provider), PROOFMARK_MODEL_BASE_URL: new URL(server.url).origin });
  await model.ask(REQUEST);
  expect(server.calls).toMatchObject([{ path }]);
});
