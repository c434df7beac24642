import * as z from 'zod';
import type { GitHubClient } from './client.ts';
import { ifAvailable } from './errors.ts';

export interface RateLimit {
  limit: number;
  remaining: number;
  resetAt: Date;
}

const replySchema = z
  .object({ resources: z.object({ core: z.object({ limit: z.int(), remaining: z.int(), reset: z.int() }) }) })
  .transform(
    ({ resources: { core } }): RateLimit => ({
      limit: core.limit,
      remaining: core.remaining,
      resetAt: new Date(core.reset * 1000),
    }),
  );

/** The hourly limit on REST requests, which asking does not use up. Undefined on an Enterprise Server that has none. */
export function readRateLimit(api: GitHubClient): Promise<RateLimit | undefined> {
  return ifAvailable(api.get('/rate_limit', {}, replySchema));
}
