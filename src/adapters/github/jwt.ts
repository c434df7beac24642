import { sign } from 'node:crypto';

/** GitHub refuses a token that was issued in its future, or that lasts over ten minutes. These leave a margin. */
const BACKDATED_SECONDS = 60;
const VALID_SECONDS = 8 * 60;

/** The token with which the App acts as itself. `nowMs` is the time on GitHub's clock, which may not be ours. */
export function appJwt(appId: number, privateKey: string, nowMs: number): { jwt: string; expiresAt: string } {
  const now = Math.floor(nowMs / 1000);
  const claims = { iat: now - BACKDATED_SECONDS, exp: now + VALID_SECONDS, iss: appId };
  const content = [{ alg: 'RS256', typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const signature = sign('sha256', Buffer.from(content), privateKey).toString('base64url');
  return { jwt: `${content}.${signature}`, expiresAt: new Date(claims.exp * 1000).toISOString() };
}
