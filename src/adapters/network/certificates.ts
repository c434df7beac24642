import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { messageOf, UserError } from '../../core/errors.ts';
import { decodeText } from '../../core/text.ts';
import type { NetworkSettings } from './settings.ts';

const PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** Git trusts the system's roots by default, and must go on doing so when it is given a bundle. */
const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

const bundles = new Map<string, string>();

/** The public roots and the operator's own, as PEM. Undefined if the operator names none. */
export function trustedCertificates({ caFiles }: NetworkSettings): string | undefined {
  const files = Object.entries(caFiles);
  if (files.length === 0) return undefined;
  const key = JSON.stringify(files);
  const known = bundles.get(key);
  if (known) return known;
  const own = files.flatMap(([name, path]) => readCertificates(name, path));
  const bundle = `${[...new Set([...own, ...systemRoots(), ...rootCertificates])].join('\n')}\n`;
  bundles.set(key, bundle);
  return bundle;
}

function systemRoots(): string[] {
  const path = SYSTEM_BUNDLES.find(existsSync);
  return (path && readFileSync(path, 'utf8').match(PEM)) || [];
}

function readCertificates(name: string, path: string): string[] {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${messageOf(error)}`);
  }
  try {
    // A file with no PEM in it may be one certificate in DER, as Windows exports it.
    const certificates = decodeText(bytes).text.match(PEM) ?? [bytes];
    return certificates.map((certificate) => new X509Certificate(certificate).toString().trim());
  } catch {
    throw new UserError(`${name} names ${path}, which holds no certificate or a damaged one.`);
  }
}
