import { createVerify, randomUUID } from 'node:crypto';
import type { GitHub } from './github.ts';
import { type Api, type Call, found, paged, refuse } from './http.ts';

function requireAppToken(github: GitHub, c: Call) {
  const [header, claims = '', signature = ''] = (c.req.header('authorization') ?? '')
    .replace(/^bearer /i, '')
    .split('.');
  const isSigned = createVerify('RSA-SHA256')
    .update(`${header}.${claims}`)
    .verify(github.privateKey, signature, 'base64url');
  const { iss, iat, exp } = isSigned ? JSON.parse(Buffer.from(claims, 'base64url').toString()) : {};
  if (Number(iss) !== github.appId) refuse(401, 'A JSON web token could not be decoded');
  const now = (Date.now() + github.clockOffsetMs) / 1000;
  if (iat > now || exp < now || exp > now + 600) refuse(401, "The token's 'iat' or 'exp' claim is out of range");
}

/** What the App does as itself: signing in, and looking at its deliveries. */
export function appRoutes(api: Api, github: GitHub) {
  api.post('/app-manifests/:code/conversions', (c) => {
    if (!github.manifestCodes.delete(c.req.param('code'))) refuse(404, 'Not Found');
    return c.json(
      { id: github.appId, slug: github.slug, pem: github.privateKey, webhook_secret: github.webhookSecret },
      201,
    );
  });

  api.use('/app/*', async (c, next) => {
    await next();
    c.header('date', new Date(Date.now() + github.clockOffsetMs).toUTCString());
  });
  api.use('/app/*', (c, next) => {
    requireAppToken(github, c);
    return next();
  });
  api.get('/app', (c) =>
    c.json({ id: github.appId, slug: github.slug, permissions: github.permissions, events: github.events }),
  );
  api.get('/app/installations', (c) =>
    c.json(
      paged(
        c,
        [...github.installations].map((id) => ({ id })),
      ),
    ),
  );

  api.post('/app/installations/:id/access_tokens', async (c) => {
    const installationId = Number(c.req.param('id'));
    if (!github.installations.has(installationId)) refuse(404, 'Not Found');
    const { repository_ids: repositoryIds } = await c.req.json().catch(() => ({}));
    const token = `ghs_${github.appId}_${randomUUID()}`;
    github.tokens.set(token, { installationId, repositoryIds });
    const expires_at = new Date(Date.now() + 3_600_000).toISOString();
    return c.json({ token, expires_at, permissions: github.permissions, repository_selection: 'selected' }, 201);
  });

  api.get('/app/hook/deliveries', (c) => {
    const items = paged(c, github.deliveries.toReversed()).map(({ id, guid, event, statusCode, deliveredAt }) => {
      const status = statusCode >= 200 && statusCode < 300 ? 'OK' : 'failed to connect';
      // Written by hand, as the id does not fit a JavaScript number.
      return `{"id":${id},${JSON.stringify({ guid, event, status, status_code: statusCode, delivered_at: deliveredAt }).slice(1)}`;
    });
    return c.body(`[${items}]`, 200, { 'content-type': 'application/json' });
  });

  api.post('/app/hook/deliveries/:id/attempts', (c) => {
    void github.redeliver(found(github.deliveries.find(({ id }) => id === c.req.param('id'))));
    return c.json({}, 202);
  });
}
