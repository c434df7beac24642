import { expect, test } from 'vitest';
import { findSecrets } from '../../src/checks/secrets/scan.ts';

test('a scan leaves no performance marks behind, as each would slow every later scan', async () => {
  await findSecrets('nothing to see\n');
  expect(performance.getEntriesByType('mark')).toEqual([]);
});
