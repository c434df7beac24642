import { BlockList, isIP } from 'node:net';
import { isLoopback } from '../../core/urls.ts';
import { type NetworkSettings, parseProxy } from './settings.ts';

/** The proxy for an address, if any. Git and undici each read `NO_PROXY` in their own way, so this decides for both. */
export function proxyFor(url: URL, { httpProxy, httpsProxy, noProxy }: NetworkSettings): URL | undefined {
  const [name, address] = url.protocol === 'https:' ? ['HTTPS_PROXY', httpsProxy] : ['HTTP_PROXY', httpProxy];
  return address && !isExempt(url, noProxy) ? parseProxy(name, address) : undefined;
}

/** Loopback is always exempt, as a proxy would take it to mean its own host. */
export function isExempt(url: URL, noProxy: readonly string[]): boolean {
  return isLoopback(url) || noProxy.some((entry) => matches(entry.toLowerCase(), url));
}

export function portOf(url: URL): string {
  return url.port || (url.protocol === 'https:' ? '443' : '80');
}

/** A proxy's name in a message, which leaves out its credentials. */
export function proxyLabel(proxy: URL): string {
  return `the proxy ${proxy.hostname}:${portOf(proxy)}`;
}

function matches(entry: string, url: URL): boolean {
  if (entry === '*') return true;
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== portOf(url)) return false;
  const host = bare(url.hostname);
  if (isIP(host)) return isInRange(host, bare(name));
  const domain = bare(name).replace(/^\*?\./, '');
  return host === domain || host.endsWith(`.${domain}`);
}

function bare(host: string): string {
  return host.replace(/[[\]]|\.$/g, '');
}

/** `range` is one address, or a block such as `10.0.0.0/8`. */
function isInRange(address: string, range: string): boolean {
  const [family, width] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const [, start = '', bits = width] = /^([\da-f:.]+)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(start) !== isIP(address) || Number(bits) > width) return false;
  const block = new BlockList();
  block.addSubnet(start, Number(bits), family);
  return block.check(address, family);
}
