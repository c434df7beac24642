import { createHash } from 'node:crypto';
import type { Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Html } from '../render/html/page.ts';
import { STYLES } from '../render/html/styles.ts';

const STYLES_HASH = createHash('sha256').update(STYLES).digest('base64');

/** Pages have no scripts and load nothing. Their addresses are secrets, so nothing may keep or pass them on. */
export async function sendPage(
  c: Context,
  page: Html,
  status: ContentfulStatusCode = 200,
  formTarget = '',
): Promise<Response> {
  const policy = [
    "default-src 'none'",
    `style-src 'sha256-${STYLES_HASH}'`,
    `form-action 'self' ${formTarget && new URL(formTarget).origin}`.trim(),
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ];
  return c.html(await page, status, {
    'content-security-policy': policy.join('; '),
    'referrer-policy': 'same-origin',
    'x-content-type-options': 'nosniff',
    'x-robots-tag': 'noindex',
    'cache-control': 'no-store',
  });
}
