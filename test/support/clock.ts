import type { Clock } from '../../src/jobs/worker/clock.ts';

/** Real time, which a test can also move forward. */
export class TestClock implements Clock {
  #skippedMs = 0;
  readonly #sleepers = new Set<() => void>();

  now() {
    return performance.now() + this.#skippedMs;
  }

  sleep(ms: number, signal: AbortSignal) {
    const due = this.now() + ms;
    return new Promise<void>((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const wakeIfDue = () => {
        clearTimeout(timer);
        if (!signal.aborted && this.now() < due) {
          timer = setTimeout(wakeIfDue, due - this.now());
          return;
        }
        this.#sleepers.delete(wakeIfDue);
        signal.removeEventListener('abort', wakeIfDue);
        resolve();
      };
      this.#sleepers.add(wakeIfDue);
      signal.addEventListener('abort', wakeIfDue);
      wakeIfDue();
    });
  }

  advance(ms: number) {
    this.#skippedMs += ms;
    for (const wakeIfDue of [...this.#sleepers]) wakeIfDue();
  }
}
