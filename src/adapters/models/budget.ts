import { type Meter, type Model, OverBudget } from './model.ts';

/** Limits the tokens of one review. */
export class TokenBudget implements Meter {
  used = 0;
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  async reserve(estimate: number): Promise<(used: number) => Promise<void>> {
    if (this.used + estimate > this.#limit) throw new OverBudget('the token budget of one review is spent');
    this.used += estimate;
    return async (used) => {
      this.used += used - estimate;
    };
  }
}

/** The same model, with every call counted by `meter` too. */
export function withMeter(model: Model, meter: Meter): Model {
  return {
    ...model,
    get contextTokens() {
      return model.contextTokens;
    },
    ask: (request) => model.ask({ ...request, meters: [...(request.meters ?? []), meter] }),
  };
}

/** Makes one call under all the meters. A failed call costs nothing, and one that reports no use costs its estimate. */
export async function metered<T>(
  meters: readonly Meter[],
  estimate: number,
  call: () => PromiseLike<T>,
  usedBy: (result: T) => number | undefined,
): Promise<T> {
  const settlers: ((used: number) => Promise<void>)[] = [];
  let used = 0;
  try {
    for (const meter of meters) settlers.push(await meter.reserve(estimate));
    const result = await call();
    used = usedBy(result) || estimate;
    return result;
  } finally {
    for (const settle of settlers) await settle(used);
  }
}
