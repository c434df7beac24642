import fc from 'fast-check';
import { afterAll, afterEach } from 'vitest';
import { validation } from '../stand-in/validation.ts';
import { removeTempDirs } from './repo.ts';

// The proxy and the certificates of the machine that runs the tests must not change their results.
for (const name of Object.keys(process.env))
  if (/^(?:\w+_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_\w+|GIT_SSL_\w+)$/i.test(name)) delete process.env[name];

fc.configureGlobal({ seed: 20261221 });
afterAll(removeTempDirs);

validation.isOn = true;
function expectValidRequests() {
  const violations = [...new Set(validation.violations.splice(0))];
  if (violations.length > 0) throw new Error(`GitHub's API does not allow these requests:\n${violations.join('\n')}`);
}
afterEach(expectValidRequests);
afterAll(expectValidRequests);
