import fc from 'fast-check';
import { afterAll, afterEach, expect } from 'vitest';
import { validation } from '../stand-in/validation.ts';
import { removeTempDirs } from './repo.ts';

fc.configureGlobal({ seed: 20261221 });
afterAll(removeTempDirs);

validation.isOn = true;
function expectValidRequests() {
  expect([...new Set(validation.violations.splice(0))], "requests that GitHub's API does not allow").toEqual([]);
}
afterEach(expectValidRequests);
afterAll(expectValidRequests);
