import { SAMPLE_INTERVAL_MS } from './usage.ts';

/**
 * The time that a file or a check has used. The cap is on CPU time, so that a busy machine changes no verdict.
 * The wall limit behind it ends a process that is stuck without using any.
 */
export class Stopwatch {
  readonly #cpuLimitMs: number;
  readonly #wallLimitMs: number;
  #cpuMs = 0;
  #wallMs = 0;

  constructor(cpuLimitMs: number, wallLimitMs: number) {
    this.#cpuLimitMs = cpuLimitMs;
    this.#wallLimitMs = wallLimitMs;
  }

  /**
   * Adds one sample, and says which limit is passed, if one is.
   * Wall time is counted in samples, so that it stands still while this process is suspended.
   */
  tick(cpuMs: number): string | undefined {
    this.#cpuMs += cpuMs;
    this.#wallMs += SAMPLE_INTERVAL_MS;
    if (this.#cpuMs > this.#cpuLimitMs) return `took over ${this.#cpuLimitMs / 1000} s of CPU time`;
    return this.#wallMs > this.#wallLimitMs ? `did not finish within ${this.#wallLimitMs / 1000} s` : undefined;
  }
}
