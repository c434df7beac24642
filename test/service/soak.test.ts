import { expect, test } from 'vitest';
import { soak } from '../support/soak.ts';

test('a short soak ends with one check on each head, no comment twice and no finding lost', {
  timeout: 360_000,
}, async () => {
  const result = await soak({
    pulls: 16,
    seed: 7,
    kills: 1,
    databaseRestarts: 1,
    settleSeconds: 240,
    skipsBackoff: true,
  });
  expect(result).toMatchObject({ problems: [], killsAfterWrite: 1, databaseRestarts: 1 });
  expect(Math.min(result.dropped, result.duplicated, result.delayed)).toBeGreaterThan(0);
});
