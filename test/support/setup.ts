import fc from 'fast-check';
import { afterAll, afterEach } from 'vitest';
import { validation } from '../stand-in/validation.ts';
import { removeTempDirs } from './repo.ts';

fc.configureGlobal({ seed: 20261221 });
afterAll(removeTempDirs);

validation.isOn = true;
function expectValidRequests() {
  const violations = [...new Set(validation.violations.splice(0))];
  if (violations.length > 0) throw new Error(`GitHub's API does not allow these requests:\n${violations.join('\n')}`);
}
afterEach(expectValidRequests);
afterAll(expectValidRequests);
