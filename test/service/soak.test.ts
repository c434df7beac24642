import { expect, test } from 'vitest';
import { soak } from '../support/soak.ts';

test('a short soak ends with the right verdict on each head, no comment twice and no finding lost', {
  timeout: 360_000,
}, async () => {
  const result = await soak({
    pulls: 14,
    seed: 7,
    kills: 1,
    databaseRestarts: 1,
    cutOffs: 1,
    cutOffSeconds: 12,
    settleSeconds: 240,
    skipsBackoff: true,
  });
  expect(result).toMatchObject({ problems: [], killsAfterWrite: 1, databaseRestarts: 1 });
  const { dropped, duplicated, delayed, sharedHeads, failingCommands, hostileComments, forgedMarkers } = result;
  expect(
    Math.min(dropped, duplicated, delayed, sharedHeads, failingCommands, hostileComments, forgedMarkers),
  ).toBeGreaterThan(0);
});
