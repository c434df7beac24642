import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 15;

/** Calls `visit` on each item and yields to the event loop in between, because a blocked worker is taken for dead. */
export async function forEachYielding<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < sliceEnd) continue;
    await setImmediate();
    sliceEnd = performance.now() + SLICE_MS;
  }
  await setImmediate();
}
