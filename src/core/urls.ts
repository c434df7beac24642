import { UserError } from './errors.ts';

export function isLoopback(url: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url.hostname);
}

/** An address that will be sent a credential, without its final slash. `name` is the setting that gave it. */
export function checkedUrl(name: string, value: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new UserError(`${name} must be an http or https address.`);
  if (url.protocol === 'http:' && !isLoopback(url))
    throw new UserError(`${name} must use https, unless it is on loopback.`);
  return url.href.replace(/\/+$/, '');
}
