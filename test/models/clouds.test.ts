import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { modelFromEnv } from '../../src/adapters/models/index.ts';
import { readModelSettings } from '../../src/adapters/models/settings.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const REQUEST = { system: 'system', prefix: 'prefix', prompt: 'prompt' };
const AWS = { AWS_REGION: 'eu-west-1', AWS_ACCESS_KEY_ID: 'made-up-id', AWS_SECRET_ACCESS_KEY: 'made-up-secret' };
const USER = { type: 'authorized_user', client_id: 'id', client_secret: 'made-up', refresh_token: 'made-up' };

/** Credentials whose tokens come from the loopback server. */
function googleEnv(id: string, credentials: object) {
  const folder = mkdtempSync(join(tmpdir(), 'proofmark-google-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'credentials.json');
  writeFileSync(path, `\uFEFF${JSON.stringify({ ...credentials, token_uri: `${server.url}/token` })}`);
  return {
    PROOFMARK_MODEL: `vertex/${id}`,
    PROOFMARK_MODEL_BASE_URL: server.url,
    GOOGLE_APPLICATION_CREDENTIALS: path,
    GOOGLE_VERTEX_PROJECT: 'shop',
  };
}

function serviceAccount() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const private_key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  return { type: 'service_account', client_email: 'review@shop.example', private_key };
}

test('cloud credentials alone name no model', async () => {
  const env = { ...AWS, AZURE_API_KEY: 'made-up', GOOGLE_APPLICATION_CREDENTIALS: 'credentials.json' };
  expect(await modelFromEnv(env)).toBeUndefined();
});

test.each([
  ['azure/x', { AZURE_API_KEY: 'k' }, 'needs PROOFMARK_MODEL_BASE_URL or AZURE_RESOURCE_NAME'],
  ['azure/x', { AZURE_RESOURCE_NAME: 'shop' }, 'needs a key'],
  ['bedrock/x', { ...AWS, AWS_REGION: '' }, 'needs AWS_REGION'],
  ['bedrock/x', { ...AWS, AWS_REGION: 'eu west' }, 'only letters, digits and hyphens'],
  ['bedrock/x', { AWS_REGION: 'eu-west-1' }, 'AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY'],
  ['vertex/x', {}, 'set GOOGLE_APPLICATION_CREDENTIALS'],
  ['vertex/claude-x', { GOOGLE_VERTEX_API_KEY: 'k' }, 'set GOOGLE_APPLICATION_CREDENTIALS'],
  ['vertex/x', { GOOGLE_APPLICATION_CREDENTIALS: 'missing.json' }, 'cannot be read'],
  ['vertex/x', { GOOGLE_APPLICATION_CREDENTIALS: 'package.json' }, 'service_account or authorized_user'],
  ['openai/x', { OPENAI_API_KEY: 'k', PROOFMARK_MODEL_REASONING_EFFORT: 'lots' }, 'PROOFMARK_MODEL_REASONING_EFFORT'],
])('%s with %j names what is wrong', (name, env, message) => {
  expect(() => readModelSettings(name, env)).toThrow(message);
});

test('a request to Bedrock is signed with the access key', async () => {
  const env = {
    ...AWS,
    AWS_SESSION_TOKEN: 'session',
    PROOFMARK_MODEL: 'bedrock/test',
    PROOFMARK_MODEL_BASE_URL: server.url,
  };
  await (await modelFromEnv(env)).ask(REQUEST);
  expect(server.calls[0].headers).toMatchObject({
    authorization: expect.stringMatching(/^AWS4-HMAC-SHA256 Credential=made-up-id\/\d+\/eu-west-1\/bedrock\//),
    'x-amz-security-token': 'session',
  });
});

test.each([
  ['gemini', serviceAccount, 'jwt-bearer', '/v1/models/gemini:streamGenerateContent?alt=sse'],
  ['claude', () => USER, 'refresh_token', '/v1/claude:streamRawPredict'],
])('%s on Vertex gets one access token for all its requests', async (id, credentials, grant, path) => {
  const token = { raw: JSON.stringify({ access_token: 'granted', expires_in: 3600 }) };
  server.answer = (call) => (call.path === '/v1/token' ? token : 'Hello');
  const model = await modelFromEnv(googleEnv(id, credentials()));
  expect([await model.ask(REQUEST), await model.ask(REQUEST)]).toMatchObject([{ text: 'Hello' }, { text: 'Hello' }]);
  const asked = { path, headers: { authorization: 'Bearer granted' } };
  expect(server.calls).toMatchObject([{ body: { grant_type: expect.stringContaining(grant) } }, asked, asked]);
});

test('a refused Google credential fails the model, and no code is sent', async () => {
  server.answer = () => ({ status: 400, raw: '{"error": "invalid_grant"}' });
  await expect((await modelFromEnv(googleEnv('gemini', USER))).ask(REQUEST)).rejects.toMatchObject({
    name: 'ModelError',
    message: 'Google gave no access token: invalid_grant',
  });
  expect(server.calls).toMatchObject([{ path: '/v1/token' }]);
});
