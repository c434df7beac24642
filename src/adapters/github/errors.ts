import { messageOf, RetryLater } from '../../core/errors.ts';

export class RateLimited extends RetryLater {
  override name = 'RateLimited';
}

/** A secondary rate limit, met while creating content. Other requests may go on. */
export class ContentLimited extends RateLimited {
  override name = 'ContentLimited';
}

/** The routes that GitHub counts as creating content. */
export const CREATES_CONTENT = /^POST .*\/(?:comments|replies|reviews|reactions|issues)$/;

/** The installation or repository is gone, or closed to us. Trying again cannot help. */
export class AccessGone extends Error {
  override name = 'AccessGone';
}

/** GitHub bars us for a reason that an owner can lift, such as an IP allow list. The work waits for that. */
export class AccessBlocked extends RetryLater {
  override name = 'AccessBlocked';

  constructor(message: string) {
    super(message, new Date(Date.now() + BLOCKED_WAIT_MS));
  }
}

/** A reply that lacks what the documentation promises, as an old server's or a proxy's may. */
export class UnexpectedReply extends Error {
  override name = 'UnexpectedReply';
}

interface HttpFailure extends Error {
  status?: number;
  headers?: Headers;
  request?: { method?: string; url?: string };
  response?: { headers?: Headers };
  errors?: { type?: string }[];
}
type Headers = Record<string, string | number | undefined>;

const DEFAULT_WAIT_MS = 60_000;
const BLOCKED_WAIT_MS = 5 * 60_000;
/** The `date` header is in whole seconds and takes time to arrive, so a smaller difference means nothing. */
const CLOCK_NOISE_MS = 5000;

export function statusOf(error: unknown): number | undefined {
  return error instanceof Error ? (error as HttpFailure).status : undefined;
}

/** Whether GitHub says that what was asked for does not exist, or no longer does. */
export function isMissing(error: unknown): boolean {
  return [404, 410].includes(statusOf(error) ?? 0);
}

/** Whether GitHub refused the request, as for a locked conversation or a missing permission. A retry cannot help. */
export function isRefusal(error: unknown): boolean {
  const isGraphqlRefusal = error instanceof Error && error.name === 'GraphqlResponseError';
  return isGraphqlRefusal || [403, 404, 410, 422].includes(statusOf(error) ?? 0);
}

/** Undefined instead of a refusal. */
export async function unlessRefused<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/**
 * Undefined if the repository has switched off that part of itself. Issues then answer 410, and pull requests 404:
 * https://github.com/kenn-io/forge/pull/819
 */
export function unlessSwitchedOff<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (isMissing(error) ? undefined : Promise.reject(error)));
}

/** A refusal, or a server that does not have this part of the API. */
export function isUnavailable(error: unknown): boolean {
  return isRefusal(error) || error instanceof UnexpectedReply || [400, 405, 501].includes(statusOf(error) ?? 0);
}

/** For what the work can do without. An outage still throws, so that it is tried again. */
export function ifAvailable<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (isUnavailable(error) ? undefined : Promise.reject(error)));
}

/** The same error as `AccessBlocked`, if an IP allow list caused it. Any request can meet one. */
export function asAddressBlock(error: unknown): AccessBlocked | undefined {
  if (!isRefusal(error) || !/\bIP allow list\b/i.test(messageOf(error))) return undefined;
  return new AccessBlocked(`GitHub refuses this host's address: ${messageOf(error)}`);
}

/** How far GitHub's clock is ahead of ours, going by the `date` header of a reply that has just come. */
export function clockOffsetMs(date: string, now = Date.now()): number {
  const offset = Date.parse(date) - now;
  return Math.abs(offset) > CLOCK_NOISE_MS ? offset : 0;
}

/** The same error as `RateLimited`, if that is what it is. GitHub says so by 403, by 429, or in a GraphQL reply. */
export function asRateLimit(error: unknown, now = Date.now()): RateLimited | undefined {
  if (!(error instanceof Error)) return undefined;
  const { status, request, response, errors, headers = response?.headers ?? {} } = error as HttpFailure;
  const isExhausted = String(headers['x-ratelimit-remaining']) === '0';
  const retryAfter = Number(headers['retry-after']);
  const saysSo = isExhausted || retryAfter >= 0 || /rate limit|abuse detection|too quickly/i.test(error.message);
  const isLimit =
    status === 429 ||
    (status === 403 && saysSo) ||
    (status === 422 && /too quickly/i.test(error.message)) ||
    (Array.isArray(errors) && errors.some(({ type }) => type?.startsWith('RATE_LIMIT')));
  if (!isLimit) return undefined;

  const resetAt = Number(headers['x-ratelimit-reset']) * 1000 - clockOffsetMs(String(headers.date), now);
  const at = retryAfter >= 0 ? now + retryAfter * 1000 : isExhausted && resetAt ? resetAt : now + DEFAULT_WAIT_MS;
  const isContent = !isExhausted && CREATES_CONTENT.test(`${request?.method} ${request?.url}`);
  return new (isContent ? ContentLimited : RateLimited)(
    "GitHub's rate limit was reached",
    new Date(Math.max(at, now + 1000)),
  );
}
