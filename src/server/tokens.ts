import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export function newToken(): string {
  return randomBytes(24).toString('hex');
}

/** In constant time. Nothing matches an absent token. */
export function matchesToken(given: unknown, token: string | undefined): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && !!token && timingSafeEqual(hash(given), hash(token));
}
