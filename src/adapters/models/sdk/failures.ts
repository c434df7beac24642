import { AISDKError, APICallError } from 'ai';
import { messageOf } from '../../../core/errors.ts';
import { redact } from '../../../core/redact.ts';
import { shorten } from '../../../core/words.ts';
import { ModelError } from '../model.ts';
import { BrokenStream, StreamedError } from './stream.ts';

const RETRIES = 2;
/** A server that says when to come back is likely to answer then. */
const RETRIES_WHEN_TOLD = 5;
const FIRST_DELAY_MS = 2000;
const LONGEST_DELAY_MS = 300_000;
/** Local servers answer some bad requests with 500. */
const REFUSAL_STATUSES = [400, 403, 404, 413, 415, 422, 500, 501];

/** The server's words, if it may have refused something in the request. */
export function refusalOf(error: unknown): string | undefined {
  // Bedrock words its rate limit as "Too many tokens", which is not about this prompt.
  if (error instanceof StreamedError)
    return /throttl|rate.?limit|please wait/i.test(error.message) ? undefined : error.message;
  if (!APICallError.isInstance(error) || !REFUSAL_STATUSES.includes(error.statusCode ?? 0)) return undefined;
  return `${error.statusCode === 413 ? 'Request too large. ' : ''}${bodyOf(error) || error.message}`;
}

/** Validation errors echo the request under `input`, and its code must not be taken for the server's words. */
function bodyOf({ responseBody = '' }: APICallError): string {
  try {
    return JSON.stringify(JSON.parse(responseBody), (key, value: unknown) => (key === 'input' ? undefined : value));
  } catch {
    // A proxy's error page says nothing of the request.
    return responseBody.trimStart().startsWith('<') ? '' : responseBody;
  }
}

/** How long to wait before the next try, or undefined if there is to be none. */
export function retryDelay(error: unknown, retries: number): number | undefined {
  const told = retryAfter(error);
  const isPassing = APICallError.isInstance(error)
    ? // A 200 with a cause of this kind is a connection that broke during the reply.
      error.isRetryable || error.cause instanceof TypeError
    : error instanceof StreamedError || error instanceof BrokenStream || error instanceof TypeError;
  if (!isPassing || retries >= (told === undefined ? RETRIES : RETRIES_WHEN_TOLD)) return undefined;
  const delay = told ?? FIRST_DELAY_MS * 2 ** retries;
  return delay <= LONGEST_DELAY_MS ? delay : undefined;
}

function retryAfter(error: unknown): number | undefined {
  if (!APICallError.isInstance(error)) return undefined;
  const { 'retry-after-ms': ms, 'retry-after': after = '' } = error.responseHeaders ?? {};
  // Google gives the delay in the body.
  const seconds = after || /"retryDelay": ?"([\d.]+)s"/.exec(error.responseBody ?? '')?.[1];
  const delay = [Number(ms), Number(seconds) * 1000, Date.parse(after) - Date.now()].find(Number.isFinite);
  return delay === undefined ? undefined : Math.max(0, delay);
}

/** Turns a provider's failure into a `ModelError`. Other errors, such as a database's, stay as they are. */
export function toModelError(error: unknown, secrets: string[]): unknown {
  const isProviders = [StreamedError, BrokenStream, TypeError].some((type) => error instanceof type);
  if (!isProviders && !AISDKError.isInstance(error)) return error;
  const call = APICallError.isInstance(error) ? error : undefined;
  const status = call?.statusCode ? ` with status ${call.statusCode}` : '';
  const detail = shorten(redact(messageOf(error) || (call ? bodyOf(call) : ''), secrets), 200);
  const delay = retryAfter(error) ?? 0;
  const wait = delay > LONGEST_DELAY_MS ? ` (it asks for a wait of ${Math.ceil(delay / 60_000)} minutes)` : '';
  return new ModelError(`the model's server failed${status}: ${detail}${wait}`);
}
