import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withTempDir } from '../git/temp-dir.ts';
import { trustedCertificates } from './certificates.ts';
import { isExempt, portOf, proxyFor } from './proxy.ts';
import { type NetworkSettings, readNetworkSettings, withScheme } from './settings.ts';

type Variables = Record<string, string>;

/** Runs `use` with the variables that make git reach `url` just as our own requests would. */
export async function withGitNetwork<T>(url: URL, use: (env: Variables) => Promise<T>): Promise<T> {
  const settings = readNetworkSettings();
  const proxy = proxyFor(url, settings);
  const env: Variables = isExempt(url, settings.noProxy) ? { no_proxy: '*' } : {};
  if (proxy) {
    const credentials = proxy.username && `${proxy.username}:${proxy.password}@`;
    // The port is spelled out, because curl's default for a proxy is 1080.
    env[`${url.protocol.slice(0, -1)}_proxy`] = `${proxy.protocol}//${credentials}${proxy.hostname}:${portOf(proxy)}`;
  }
  if (url.protocol !== 'https:' && proxy?.protocol !== 'https:') return use(env);
  return withBundle(settings, ['GIT_SSL_CAINFO', 'GIT_PROXY_SSL_CAINFO'], (ca) => use({ ...env, ...ca }));
}

/** The same for a program whose addresses we do not know. Programs differ on the names, so it gets every spelling. */
export function withToolNetwork<T>(env: NodeJS.ProcessEnv, use: (env: Variables) => Promise<T>): Promise<T> {
  const settings = readNetworkSettings(env);
  const { httpProxy, httpsProxy, noProxy } = settings;
  const exempt = noProxy.includes('*') ? ['*'] : new Set([...noProxy, 'localhost', '127.0.0.1', '::1']);
  const variables = {
    HTTP_PROXY: httpProxy && withScheme(httpProxy),
    HTTPS_PROXY: httpsProxy && withScheme(httpsProxy),
    NO_PROXY: (httpProxy || httpsProxy || noProxy[0]) && [...exempt].join(','),
  };
  const proxies: Variables = {};
  for (const [name, value] of Object.entries(variables))
    if (value) Object.assign(proxies, { [name]: value, [name.toLowerCase()]: value });
  return withBundle(settings, ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'], (ca) => use({ ...proxies, ...ca }));
}

/** Most of these variables replace a program's roots, so they name a file that holds the public roots too. */
function withBundle<T>(settings: NetworkSettings, names: string[], use: (env: Variables) => Promise<T>): Promise<T> {
  const certificates = trustedCertificates(settings);
  if (!certificates) return use({});
  return withTempDir(async (dir) => {
    const path = join(dir, 'ca.pem');
    await writeFile(path, certificates);
    return use(Object.fromEntries(names.map((name) => [name, path])));
  });
}
