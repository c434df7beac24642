import type { RequestInit as UndiciRequestInit } from 'undici';
import { messageOf, rootCause } from '../../core/errors.ts';
import { withAdvice } from './advice.ts';
import type { NetworkDispatcher } from './dispatcher.ts';
import { proxyFor, proxyLabel } from './proxy.ts';
import { readNetworkSettings } from './settings.ts';

const dispatchers = new Map<string, NetworkDispatcher>();

/**
 * `fetch`, through the operator's proxy and with their CA. Once connected, it waits for as long as
 * `init.signal` allows, so every caller needs a deadline of its own.
 */
export async function networkFetch(
  address: string | URL | Request,
  init: RequestInit = {},
  settings = readNetworkSettings(),
): Promise<Response> {
  if (typeof address !== 'string' && !(address instanceof URL)) throw new Error('Pass an address, not a Request.');
  // These load on first use, so that a review that sends nothing does not wait for them.
  const [undici, { NetworkDispatcher }] = await Promise.all([import('undici'), import('./dispatcher.ts')]);
  const key = JSON.stringify(settings);
  const dispatcher = dispatchers.get(key) ?? new NetworkDispatcher(settings);
  dispatchers.set(key, dispatcher);

  const url = new URL(address);
  // A wrong setting fails here, where nobody takes it for an outage and tries again.
  dispatcher.agentFor(url);
  try {
    return (await undici.fetch(url, { ...(init as UndiciRequestInit), dispatcher })) as Response;
  } catch (error) {
    // Libraries know a failed connection by this wrapper, and show the message of its cause.
    if (error instanceof TypeError && error.cause) error.cause = explain(error.cause, url, proxyFor(url, settings));
    throw error;
  }
}

function explain(cause: unknown, url: URL, proxy: URL | undefined): unknown {
  const message = messageOf(rootCause(cause));
  const route = proxy ? `${url.host} through ${proxyLabel(proxy)}` : url.host;
  const explained = withAdvice(`${route}: ${message}`, proxy !== undefined);
  return explained.endsWith(message) ? cause : new Error(explained);
}
