import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { asRateLimit } from '../../src/adapters/github/errors.ts';
import { trustedCertificates } from '../../src/adapters/network/certificates.ts';
import { withGitNetwork } from '../../src/adapters/network/child-env.ts';
import { describeNetwork } from '../../src/adapters/network/describe.ts';
import { proxyFor } from '../../src/adapters/network/proxy.ts';
import { readNetworkSettings } from '../../src/adapters/network/settings.ts';
import { createAuthority, stubEnv } from '../support/private-network.ts';
import { tempDir } from '../support/repo.ts';

const route = (url: string, env: NodeJS.ProcessEnv) => proxyFor(new URL(url), readNetworkSettings(env))?.host;

test.each([
  ['https://git.corp.test', '', true],
  ['https://git.corp.test', '*', false],
  ['https://git.corp.test', 'a.test, CORP.test', false],
  ['https://git.corp.test', 'a.test .corp.test', false],
  ['https://git.corp.test.', '*.corp.test', false],
  ['https://notcorp.test', 'corp.test', true],
  ['https://git.corp.test', 'corp.test:443', false],
  ['https://git.corp.test', 'corp.test:8443', true],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://192.0.2.7', '192.0.2.0/30,2.7,192.0.2.7/99', true],
  ['https://[2001:db8::1]', '2001:db8::/32', false],
  ['https://[2001:db8::1]:8443', '[2001:db8::1]:8443', false],
  ['https://localhost:11434', '', false],
])('%s with NO_PROXY=%j is proxied: %s, for git too', async (url, NO_PROXY, isProxied) => {
  stubEnv({ HTTPS_PROXY: 'proxy.test', NO_PROXY });
  expect(route(url, process.env)).toBe(isProxied ? 'proxy.test' : undefined);
  expect(await withGitNetwork(new URL(url), async (env) => env)).toEqual(
    isProxied ? { https_proxy: 'http://proxy.test:80' } : { no_proxy: '*' },
  );
});

test('each scheme has its own variable, and lower case wins', () => {
  expect(route('https://a.test', { HTTP_PROXY: 'one.test' })).toBeUndefined();
  expect(route('http://a.test', { HTTP_PROXY: 'one.test' })).toBe('one.test');
  expect(route('https://a.test', { HTTPS_PROXY: 'one.test', https_proxy: 'two.test' })).toBe('two.test');
});

test('no other entry in NO_PROXY throws, or hides one that matches', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'019af.:/[]*%, ') });
  fc.assert(
    fc.property(noise, fc.oneof(fc.domain(), fc.ipV4()), (other, host) => {
      expect(route(`https://${host}`, { HTTPS_PROXY: 'proxy.test', NO_PROXY: `${other},${host}` })).toBeUndefined();
    }),
  );
});

test.each(['socks5://ann:hunter2@p.test', 'ann:hunter2/x@p.test', 'ann:1#hunter2@p.test', 'ann:hunter2%@p.test'])(
  'the proxy %s is refused without being quoted',
  (HTTPS_PROXY) => {
    expect(() => route('https://a.test', { HTTPS_PROXY })).toThrow(/^HTTPS_PROXY must(?!.*hunter2)/);
  },
);

test('a CA is added to the public roots, however its file was saved, and a bad file is named', () => {
  const pem = readFileSync(createAuthority().caFile, 'utf8');
  const trusted = (content?: string | Buffer) => {
    const SSL_CERT_FILE = join(tempDir(), 'ca');
    if (content) writeFileSync(SSL_CERT_FILE, content);
    return trustedCertificates(readNetworkSettings({ SSL_CERT_FILE }))!;
  };
  const windows = Buffer.from(`\uFEFF${pem.replaceAll('\n', '\r\n')}`, 'utf16le');
  for (const bundle of [pem, windows, new X509Certificate(pem).raw].map(trusted))
    expect([pem, ...rootCertificates].every((certificate) => bundle.includes(certificate))).toBe(true);
  expect(() => trusted('nothing')).toThrow(/SSL_CERT_FILE names .* no certificate/);
  expect(() => trusted()).toThrow(/Cannot read SSL_CERT_FILE/);
});

test('a CA that several variables name is described once', () => {
  const { caFile } = createAuthority();
  expect(describeNetwork(readNetworkSettings({ SSL_CERT_FILE: caFile, GIT_SSL_CAINFO: caFile }))).toBe(
    `${caFile} is trusted (SSL_CERT_FILE, GIT_SSL_CAINFO)`,
  );
});

test("a rate limit ends by GitHub's clock, even if ours is ten minutes fast", () => {
  const theirs = Date.UTC(2026, 0, 1);
  const headers = {
    date: new Date(theirs).toUTCString(),
    'x-ratelimit-remaining': '0',
    'x-ratelimit-reset': theirs / 1000 + 120,
  };
  const limit = asRateLimit(Object.assign(new Error(), { status: 403, headers }), theirs + 600_000);
  expect(limit?.at.getTime()).toBe(theirs + 720_000);
});
