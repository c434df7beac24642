import { groupBy } from '../../core/collections.ts';
import { trustedCertificates } from './certificates.ts';
import { proxyLabel } from './proxy.ts';
import { type NetworkSettings, parseProxy } from './settings.ts';

/** The settings in a line that holds no credentials, or undefined if there are none. Throws if one is wrong. */
export function describeNetwork(settings: NetworkSettings): string | undefined {
  const { httpProxy, httpsProxy, noProxy, caFiles } = settings;
  trustedCertificates(settings);
  const parts = [
    httpsProxy && `https goes through ${proxyLabel(parseProxy('HTTPS_PROXY', httpsProxy))}`,
    httpProxy && `http goes through ${proxyLabel(parseProxy('HTTP_PROXY', httpProxy))}`,
    (httpProxy || httpsProxy) && `no proxy for ${['loopback', ...noProxy].join(', ')}`,
    ...[...groupBy(Object.keys(caFiles), (name) => caFiles[name])].map(
      ([path, names]) => `${path} is trusted (${names.join(', ')})`,
    ),
  ];
  return parts.filter(Boolean).join('; ') || undefined;
}
