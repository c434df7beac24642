import type { MiddlewareHandler } from 'hono';

export interface Fault {
  /** Tested against the method and the path, such as `POST /repos/acme/shop/check-runs`. */
  on: RegExp;
  /** Defaults to once. */
  times?: number;
  /** The share of matching requests that it hits, with the source of chance. */
  chance?: { rate: number; random(): number };
  /** Whether GitHub does the work first, so that only the answer is lost. */
  afterWork?: boolean;
  /** The request waits for this. With no `status`, it then goes on as usual. */
  run?(): unknown;
  status?: number;
  message?: string;
  headers?: Record<string, string>;
}

export function injectFaults(faults: Fault[]): MiddlewareHandler {
  return async (c, next) => {
    const fault = faults.find(
      ({ on, times = 1, chance }) =>
        times > 0 && on.test(`${c.req.method} ${c.req.path}`) && (!chance || chance.random() < chance.rate),
    );
    if (!fault) return next();
    fault.times = (fault.times ?? 1) - 1;
    if (fault.afterWork) await next();
    await fault.run?.();
    if (fault.status) {
      c.res = undefined;
      c.res = Response.json(
        { message: fault.message ?? 'Server Error' },
        { status: fault.status, headers: fault.headers },
      );
    } else if (!fault.afterWork) {
      await next();
    }
  };
}
