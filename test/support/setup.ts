import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTempDirs } from './repo.ts';

fc.configureGlobal({ seed: 20261221 });
afterAll(removeTempDirs);
