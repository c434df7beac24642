import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { probeRemote } from '../../src/adapters/git/remote.ts';
import { completeRegistration } from '../../src/adapters/github/manifest.ts';
import { GitLabProject } from '../../src/adapters/gitlab/project.ts';
import { exaSearch } from '../../src/adapters/models/exa.ts';
import { modelFromEnv } from '../../src/adapters/models/index.ts';
import { askTool } from '../../src/adapters/models/tools/ask.ts';
import { networkFetch } from '../../src/adapters/network/fetch.ts';
import { readSyringeSettings } from '../../src/checks/syringe/settings.ts';
import { messageOf, rootCause } from '../../src/core/errors.ts';
import { mcpSource } from '../../src/features/tasks/sources/mcp.ts';
import { GitHub } from '../stand-in/github.ts';
import { ANSWERS, StandInTools } from '../support/ai-tools.ts';
import { proofmark } from '../support/cli.ts';
import { PROXY_PASSWORD, PrivateNetwork, stubEnv } from '../support/private-network.ts';
import { Repo, tempDir } from '../support/repo.ts';

const network = await new PrivateNetwork().start();
const github = await new GitHub().start();
github.createRepo();
const githubUrl = await network.expose('git.corp.test', github.url);
const app = { ...github.env, GITHUB_API_URL: githubUrl, GITHUB_SERVER_URL: githubUrl };
const { caFile } = network.authority;

/** It refuses everything. A request that arrives has passed the proxy and TLS. */
const arrived: string[] = [];
const port = await network.listen(
  createServer((request, response) => {
    arrived.push(request.url!);
    response.writeHead(400).end();
  }),
);
const url = await network.expose('api.corp.test', `http://127.0.0.1:${port}`);

afterAll(async () => {
  network.stop();
  await github.stop();
});

async function doctor(env: object, args: string[] = []) {
  const { stdout, json } = await proofmark(tempDir(), ['doctor', '--format', 'json', ...args], { env });
  expect(stdout).not.toMatch(/w0rd/);
  return Object.fromEntries(json().checks.map(({ id, status, detail }) => [id, `${status}: ${detail}`]));
}

function envFile(dir: string, env: object) {
  const lines = Object.entries(env).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(dir, '.env'), lines.join(''));
  return join(dir, '.env');
}

const ask = (provider: string) => async (base: string) => {
  const env = { PROOFMARK_MODEL: `${provider}/m`, PROOFMARK_MODEL_BASE_URL: base, PROOFMARK_MODEL_API_KEY: 'key' };
  return (await modelFromEnv(env))!.ask({ system: 'Answer.', prompt: 'Ready?' });
};

test.each(
  Object.entries({
    anthropic: ask('anthropic'),
    openai: ask('openai'),
    google: ask('google'),
    compatible: ask('openai-compatible'),
    manifest: (base: string) => completeRegistration(base, 'code'),
    gitlab: (base: string) => new GitLabProject(base, 'acme/shop', 'token').openIssues(),
    exa: (base: string) => exaSearch({ EXA_API_KEY: 'key', EXA_BASE_URL: base })('query'),
    mcp: (server: string) => mcpSource({ server, tool: 'list', args: {} }).list(),
  }),
)('the %s client uses the proxy and the CA', async (name, send) => {
  stubEnv(network.env);
  await expect(send(`${url}/${name}`)).rejects.toThrow();
  expect(arrived.at(-1)).toMatch(new RegExp(`^/${name}`));
});

test('the sandbox gets the proxy for IDA, and only if its address needs it', async () => {
  const repo = new Repo({ 'src/Hooks.cpp': 'DEFINE_HOOK(0x401000, A, 5)\n{\n  return 0;\n}\n' });
  await proofmark(repo.dir, ['check-hooks', '--all', '--ida', `${url}/ida`], { env: network.env });
  expect(arrived.at(-1)).toBe('/ida');
  const local = readSyringeSettings({ HTTP_PROXY: network.proxyUrl() }, { ida: '127.0.0.1:13337' });
  expect(local.idaNetwork).toBeUndefined();
});

test('plain HTTP is forwarded by HTTP_PROXY, and loopback goes past it', async () => {
  stubEnv({ http_proxy: network.proxyUrl() });
  network.seen.length = 0;
  for (const host of ['api.corp.test', `127.0.0.1:${port}`])
    expect((await networkFetch(`http://${host}/plain`)).status).toBe(400);
  expect(network.seen).toEqual(['GET http://api.corp.test/plain']);
});

test('an AI tool gets the proxy in both cases, and a bundle that holds the CA and the public roots', async () => {
  const script = `
    const read = (name) => fs.readFileSync(process.env[name], 'utf8');
    const own = fs.readFileSync(${JSON.stringify(caFile)}, 'utf8');
    const wanted = [own, require('node:tls').rootCertificates[0]];
    for (const name of ['SSL_CERT_FILE', 'NODE_EXTRA_CA_CERTS'])
      if (!wanted.every((pem) => read(name).includes(pem))) process.exitCode = 1;`;
  const tools = new StandInTools().install('claude', { stdout: ANSWERS.claude('Yes', 'id'), script });
  const env = { ...tools.env, https_proxy: network.proxyUrl(), GIT_SSL_CAINFO: caFile };
  expect((await askTool({ tool: 'claude', model: 'm', prompt: 'Ready?', timeoutMs: 60_000 }, env)).text).toBe('Yes');
  expect(tools.calls('claude')[0].env).toMatchObject({
    HTTPS_PROXY: env.https_proxy,
    https_proxy: env.https_proxy,
    NO_PROXY: 'localhost,127.0.0.1,::1',
  });
});

test('a server may take over 300 s to send its headers, and as long again for its body', async () => {
  const { tick } = createRequire(import.meta.url)('undici/lib/util/timers.js');
  const skip = () => [1, 2].forEach(() => void tick(400_000));
  const server = createServer();
  const reply = networkFetch(`http://127.0.0.1:${await network.listen(server)}`);
  const [, response] = await once(server, 'request');
  skip();
  response.write('slow');
  const body = (await reply).text();
  skip();
  response.end(' answer');
  expect(await body).toBe('slow answer');
});

test.each(['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'GIT_SSL_CAINFO'])(
  'doctor reaches the API and git with the proxy and %s in a .env',
  async (name) => {
    const file = envFile(tempDir(), { https_proxy: network.proxyUrl(), [name]: caFile });
    expect(await doctor(app, ['--dotenv', file])).toMatchObject({
      network: expect.stringContaining(`ok: https goes through the proxy 127.0.0.1:${network.proxyPort}`),
      app: expect.stringMatching(/^ok/),
      repository: 'ok: git reads acme/shop-1 as the App',
    });
  },
);

test('the environment wins over a .env in the other case, and the proxy may itself speak TLS', async () => {
  const file = envFile(tempDir(), { https_proxy: network.proxyUrl({ password: 'old' }) });
  const HTTPS_PROXY = network.proxyUrl({ scheme: 'https', port: await network.secure(network.proxyPort) });
  expect((await doctor({ ...app, ...network.env, HTTPS_PROXY }, ['--dotenv', file])).repository).toMatch(/^ok/);
});

test('with no installation, doctor still reaches git, here with a private CA and no proxy', async () => {
  const empty = await new GitHub().start();
  const address = `https://127.0.0.1:${await network.secure(Number(new URL(empty.url).port))}`;
  const env = { ...empty.env, GITHUB_API_URL: address, GITHUB_SERVER_URL: address, SSL_CERT_FILE: caFile };
  expect((await doctor(env)).repository).toMatch(/^warning: git reaches .* not installed/);
  await empty.stop();
});

test('doctor fails when the API answers and git does not', async () => {
  const checks = await doctor({ ...app, GITHUB_API_URL: github.url, HTTPS_PROXY: network.proxyUrl() });
  expect(checks.app).toMatch(/^ok/);
  expect(checks.repository).toMatch(/^failed: git ls-remote failed.*NODE_EXTRA_CA_CERTS/);
});

const hangsUp = await network.listen(createTcpServer((socket) => socket.once('data', () => socket.end())));
const misnamed = await network.expose('other.test', github.url);

test.each([
  ['a wrong password', githubUrl, { HTTPS_PROXY: network.proxyUrl({ password: 'w0rd' }) }, /407.*user and password/],
  ['a host that the proxy bars', 'https://barred.corp.test', {}, /403.*NO_PROXY/],
  ['a proxy that hangs up', githubUrl, { HTTPS_PROXY: network.proxyUrl({ port: hangsUp }) }, /through the proxy/],
  ['an unknown CA', githubUrl, { NODE_EXTRA_CA_CERTS: undefined }, /set NODE_EXTRA_CA_CERTS/],
  ["another host's certificate", misnamed, {}, /for another host/],
])('%s is named, by our requests and by git', async (_, address, env, cause) => {
  stubEnv({ ...network.env, ...env });
  for (const send of [() => networkFetch(address), () => probeRemote({ url: address, token: async () => 'token' })]) {
    const message = await send().then(String, (error) => messageOf(rootCause(error)));
    expect(message).toMatch(cause);
    expect(message).not.toContain(PROXY_PASSWORD.slice(-4));
  }
});

test.each([['review', '--all'], ['lint'], ['doctor']])('%s ignores the .env of a checkout', async (...args) => {
  const repo = new Repo();
  repo.commit({ 'a.js': 'export const a = 1;\n', 'CLAUDE.md': '# Shop\n' });
  // Either of these would stop the request, if it were read.
  envFile(repo.dir, { HTTPS_PROXY: 'socks5://127.0.0.1', SSL_CERT_FILE: 'gone.pem' });
  const PROOFMARK_MODEL_BASE_URL = `https://127.0.0.1:${await network.secure(port)}/${args[0]}`;
  const env = { PROOFMARK_MODEL: 'openai-compatible/m', PROOFMARK_MODEL_BASE_URL, NODE_EXTRA_CA_CERTS: caFile };
  const { stdout, stderr } = await proofmark(repo.dir, args, { env });
  expect(stdout + stderr).not.toMatch(/SSL_CERT_FILE|HTTPS_PROXY/);
  if (args[0] !== 'lint') expect(arrived.at(-1)).toBe(`/${args[0]}/chat/completions`);
});

test.each([
  [-90_000, /^warning: it is \d+ s ahead of GitHub's/],
  [900_000, /^warning: it is \d+ s behind GitHub's/],
  [0, /^ok/],
])("the App signs in while GitHub's clock is %d ms ahead, and doctor says so", async (offset, clock) => {
  github.clockOffsetMs = offset;
  const checks = await doctor(github.env);
  expect([checks.app, checks.repository, checks.clock]).toEqual(
    [/^ok/, /^ok/, clock].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("doctor gives GitHub's reason for refusing a token", async () => {
  github.faults.push({ on: /access_tokens$/, status: 403, message: 'acme has an IP allow list enabled' });
  expect((await doctor(github.env)).repository).toMatch(/^failed: .*installation 4242: acme has an IP allow list/);
});
