import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import type pg from 'pg';
import type { Logger } from '../adapters/log.ts';
import type { Metrics } from './metrics.ts';
import { type Intake, receiveWebhook, WEBHOOK_PATH } from './webhooks.ts';

export type Routes = Hono<{ Bindings: HttpBindings }>;

/** What every role serves. */
export function healthRoutes(pool: pg.Pool, metrics: Metrics, log: Logger): Routes {
  const routes: Routes = new Hono();
  routes.get('/healthz', (c) => c.text('ok\n'));
  routes.get('/readyz', async (c) => {
    const query = { text: 'select', query_timeout: 3000 };
    const isReachable = await pool.query(query).then(Boolean, () => false);
    return isReachable ? c.text('ok\n') : c.text('The database does not answer.\n', 503);
  });
  routes.get('/metrics', async (c) => c.body(await metrics.render(), 200, { 'content-type': metrics.contentType }));
  routes.onError((err, c) => {
    // Not the path, which may hold a token.
    log.error({ err }, 'a request failed');
    return c.text('Internal error.\n', 500);
  });
  return routes;
}

export function webhookRoutes(intake: Intake, metrics: Metrics): Routes {
  const routes: Routes = new Hono();
  return routes.post(WEBHOOK_PATH, async (c) => {
    const startedAt = performance.now();
    const [status, message] = await receiveWebhook(c.env.incoming, intake);
    metrics.webhookAnswered(status, (performance.now() - startedAt) / 1000);
    return c.text(`${message}\n`, status);
  });
}
