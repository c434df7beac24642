import { afterAll, beforeAll, beforeEach } from 'vitest';
import { ModelServer } from './model-server.ts';

/** One loopback model for the tests of a file, silent again before each. */
export function useModel() {
  const model = new ModelServer();
  beforeAll(() => model.start());
  beforeEach(() => model.reset());
  afterAll(() => model.stop());
  return model;
}
