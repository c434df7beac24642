import { delimiter, resolve } from 'node:path';
import { proxyFor } from '../../adapters/network/proxy.ts';
import { type NetworkSettings, readNetworkSettings } from '../../adapters/network/settings.ts';
import { UserError } from '../../core/errors.ts';

/** What only the operator may tell the Syringe check. Paths are absolute, as the sandbox works in another folder. */
export interface SyringeSettings {
  executable?: string;
  idaUrl?: string;
  /** The proxy and CA for `idaUrl`, as the sandbox has no environment to read them from. */
  idaNetwork?: NetworkSettings;
  /** Lists of other extensions' hooks. */
  references?: string[];
  /** Whether `check-hooks` runs the check. The lists and the executable are then read even if no hook changed. */
  isAsked?: boolean;
}

export interface SyringeFlags {
  exe?: string;
  ida?: string;
  reference?: string[];
}

/** The operator's settings for the Syringe check. A flag replaces its variable. */
export function readSyringeSettings(env: NodeJS.ProcessEnv, flags: SyringeFlags = {}): SyringeSettings {
  const executable = flags.exe ?? env.PROOFMARK_SYRINGE_EXE?.trim();
  const ida = (flags.ida ?? env.PROOFMARK_SYRINGE_IDA_URL)?.trim();
  const references = flags.reference ?? env.PROOFMARK_SYRINGE_REFERENCES?.split(delimiter).map((path) => path.trim());
  const idaUrl = ida ? idaEndpoint(ida, flags.ida ? '--ida' : 'PROOFMARK_SYRINGE_IDA_URL') : undefined;
  return {
    executable: executable ? resolve(executable) : undefined,
    idaUrl,
    idaNetwork: idaUrl ? networkFor(new URL(idaUrl), env) : undefined,
    references: references?.filter(Boolean).map((path) => resolve(path)),
  };
}

/** Only what this address needs, so that a proxy's password stays out of the sandbox where it can. */
function networkFor(url: URL, env: NodeJS.ProcessEnv): NetworkSettings | undefined {
  const settings = readNetworkSettings(env);
  if (proxyFor(url, settings)) return settings;
  return url.protocol === 'https:' ? { noProxy: [], caFiles: settings.caFiles } : undefined;
}

/** The scheme and the path may be left out, as IDA prints its address without them. */
function idaEndpoint(address: string, source: string): string {
  const written = address.includes('://') ? address : `http://${address}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UserError(`${source} must be an HTTP address without a password, such as http://127.0.0.1:13337/mcp`);
  }
  if (url.pathname === '/') url.pathname = '/mcp';
  return url.href;
}
