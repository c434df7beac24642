import type { MiddlewareHandler } from 'hono';

/** The test setup switches this on and empties `violations` after each test. The demo and benchmarks leave it off. */
export const validation = { isOn: false, violations: [] as string[] };

/** Records what GitHub's published descriptions do not allow in a request. Git's own protocol is not in them. */
export const validateRequests: MiddlewareHandler = async (c, next) => {
  if (validation.isOn && !/^\/[^/]+\/[^/]+\.git\//.test(c.req.path)) {
    const { violationsOf } = await import('./violations.ts');
    // A killed client leaves half a body, which is not its fault.
    const body = await c.req.text().catch(() => undefined);
    const found = body === undefined ? [] : violationsOf(c.req.method, new URL(c.req.url), body);
    validation.violations.push(...found.map((violation) => `${c.req.method} ${c.req.path}: ${violation}`));
  }
  await next();
};
