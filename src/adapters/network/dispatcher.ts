import { createSecureContext } from 'node:tls';
import { Agent, Dispatcher, Pool, ProxyAgent } from 'undici';
import { messageOf } from '../../core/errors.ts';
import { trustedCertificates } from './certificates.ts';
import { proxyFor } from './proxy.ts';
import type { NetworkSettings } from './settings.ts';

/** Undici's defaults are 300 s each, which would cut off a slow model. Each caller's own deadline holds instead. */
const TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };
const TUNNEL_TIMEOUT_MS = 20_000;

/** Sends each request, and each step of a redirect, either directly or through its proxy. */
export class NetworkDispatcher extends Dispatcher {
  readonly #settings: NetworkSettings;
  readonly #agents = new Map<string, Dispatcher>();

  constructor(settings: NetworkSettings) {
    super();
    this.#settings = settings;
  }

  override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandlers): boolean {
    return this.agentFor(new URL(options.origin ?? '')).dispatch({ ...options, ...TIMEOUTS }, handler);
  }

  /** Throws a `UserError` if a setting that this address needs is wrong. */
  agentFor(url: URL): Dispatcher {
    const proxy = proxyFor(url, this.#settings);
    const usesTls = url.protocol === 'https:' || proxy?.protocol === 'https:';
    const key = `${usesTls} ${proxy}`;
    const agent =
      this.#agents.get(key) ?? createAgent(proxy, usesTls ? trustedCertificates(this.#settings) : undefined);
    this.#agents.set(key, agent);
    return agent;
  }
}

function createAgent(proxy: URL | undefined, ca: string | undefined): Dispatcher {
  // One context serves all connections, so that the roots are parsed once.
  const tls = ca ? { secureContext: createSecureContext({ ca }) } : {};
  if (!proxy) return new Agent({ connect: tls });
  const credentials = decodeURIComponent(`${proxy.username}:${proxy.password}`);
  return new ProxyAgent({
    uri: proxy.origin,
    token: proxy.username ? `Basic ${Buffer.from(credentials).toString('base64')}` : undefined,
    requestTls: tls,
    proxyTls: tls,
    // Plain HTTP is forwarded, as git does it, because many proxies open tunnels only to port 443.
    proxyTunnel: false,
    clientFactory: (origin, options) => new TunnelPool(origin, { ...options, headersTimeout: TUNNEL_TIMEOUT_MS }),
  });
}

/** Fails a request whose tunnel does not open. Left alone, undici redials without end when a proxy hangs up. */
class TunnelPool extends Pool {
  override async connect(options: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> {
    const tunnel = await super.connect(options).catch((error: unknown) => Promise.reject(new Error(messageOf(error))));
    if (tunnel.statusCode === 200) return tunnel;
    tunnel.socket.on('error', () => {}).destroy();
    throw new Error(`it refused the tunnel with status ${tunnel.statusCode}`);
  }
}
