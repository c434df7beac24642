import { resolve } from 'node:path';
import { withEnvFile } from '../../core/env.ts';
import { UserError } from '../../core/errors.ts';

/** How requests leave this host. It is plain data, so that it can be sent to a sandbox. */
export interface NetworkSettings {
  httpProxy?: string;
  httpsProxy?: string;
  noProxy: string[];
  /** Absolute paths, by the variable that names each. */
  caFiles: Record<string, string>;
}

const CA_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'GIT_SSL_CAINFO'];
const VARIABLES = ['HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY', ...CA_VARIABLES];

export function readNetworkSettings(env: NodeJS.ProcessEnv = process.env): NetworkSettings {
  // Lower case wins, as in curl.
  const read = (name: string): string => env[name.toLowerCase()]?.trim() || env[name]?.trim() || '';
  return {
    httpProxy: read('HTTP_PROXY') || undefined,
    httpsProxy: read('HTTPS_PROXY') || undefined,
    noProxy: read('NO_PROXY').match(/[^\s,]+/g) ?? [],
    caFiles: Object.fromEntries(CA_VARIABLES.filter(read).map((name) => [name, resolve(read(name))])),
  };
}

/** A proxy's address, which may lack its scheme. An error never quotes it, as it can hold a password. */
export function parseProxy(name: string, address: string): URL {
  const written = withScheme(address);
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && !/^https?:$/.test(url.protocol))
    throw new UserError(`${name} must name an http or https proxy. SOCKS is not supported.`);
  if (url?.pathname !== '/' || url.search || url.hash || !isDecodable(`${url.username}:${url.password}`))
    throw new UserError(`${name} must be like http://USER:PASSWORD@HOST:PORT, with the password percent-encoded.`);
  return url;
}

export function withScheme(address: string): string {
  return address.includes('://') ? address : `http://${address}`;
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * The environment with what a `.env` file adds to it. The file's proxy and CA become those of the whole
 * process, so call this only for a file that the operator chose, and never for one in a reviewed checkout.
 */
export function loadEnvFile(path: string): NodeJS.ProcessEnv {
  const inherited = new Set(Object.keys(process.env).map((name) => name.toUpperCase()));
  const env = { ...withEnvFile(path) };
  for (const name of Object.keys(env)) {
    if (!VARIABLES.includes(name.toUpperCase()) || name in process.env) continue;
    // The environment wins over the file, even if the two spell the name in different cases.
    if (inherited.has(name.toUpperCase())) delete env[name];
    else process.env[name] = env[name];
  }
  return env;
}
