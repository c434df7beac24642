/** Providers cache no prefix under about 1,024 tokens. */
const SHORTEST_CACHED_LENGTH = 4000;
const LONGEST_WAIT_MS = 4000;

/** Lets the first request with a prefix start alone, so that the others find the prefix in the provider's cache. */
export class CacheWarming {
  readonly #warm = new Map<string, Promise<void>>();

  /** `send` calls its argument when the model starts to answer. */
  async send<Result>(prefix: string, send: (onStart?: () => void) => Promise<Result>): Promise<Result> {
    if (prefix.length < SHORTEST_CACHED_LENGTH) return send();
    const warm = this.#warm.get(prefix);
    if (warm) return warm.then(() => send());

    let release = (): void => {};
    this.#warm.set(prefix, new Promise((resolve) => (release = resolve)));
    const timer = setTimeout(release, LONGEST_WAIT_MS);
    try {
      return await send(release);
    } finally {
      clearTimeout(timer);
      release();
    }
  }
}
