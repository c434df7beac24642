import { afterAll, beforeAll, beforeEach, inject } from 'vitest';
import { LocalService } from './local-service.ts';
import { createDatabase, Stack } from './stack.ts';

/** One running product for the tests of a file. Each test should make a repository of its own. */
export function useStack(env: () => Record<string, string | undefined> = () => ({}), role = 'all') {
  const stack = new Stack(LocalService);
  beforeAll(async () => {
    const DATABASE_URL = await createDatabase(inject('postgresUrl'), 'migrated');
    await stack.start(
      {
        DATABASE_URL,
        PROOFMARK_COMMENTS_PER_MINUTE: '10000',
        PROOFMARK_COMMENTS_PER_HOUR: '10000',
        PROOFMARK_REPLIES_PER_PERSON: '10000',
        PROOFMARK_REPLIES_PER_WRITER: '10000',
        PROOFMARK_SWEEP_SECONDS: '0',
        ...env(),
      },
      role,
    );
  });
  beforeEach(() => {
    stack.github.faults.length = 0;
    stack.github.requests.length = 0;
  });
  afterAll(() => stack.stop());
  return stack;
}
