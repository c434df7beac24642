import { createHmac } from 'node:crypto';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import * as z from 'zod';
import type { Db } from '../adapters/db/database.ts';
import { failingJobs, findingsByDay, retryJob, ruleRecords } from '../adapters/db/overview.ts';
import { queueHealth } from '../adapters/db/queue.ts';
import { overviewPage } from '../render/html/overview.ts';
import { noticePage } from '../render/html/page.ts';
import { sendPage } from './pages.ts';
import type { Routes } from './routes.ts';
import { matchesToken } from './tokens.ts';

const CHART_DAYS = 30;
const RULE_DAYS = 90;

const retrySchema = z.object({ token: z.string(), retry: z.string().regex(/^\d{1,18}$/) });

/** The token comes as a bearer token, or as the password that a browser asks for. */
function tokenIn(authorization = ''): string {
  const [, scheme = '', value = ''] = /^(\S+) +(.*)$/.exec(authorization) ?? [];
  return /^basic$/i.test(scheme)
    ? Buffer.from(value, 'base64')
        .toString()
        .replace(/^[^:]*:/, '')
    : value;
}

export function overviewRoutes(db: Db, operatorToken: string): Routes {
  // A browser sends its password along with a form from any site, so the form must prove where it came from.
  const formToken = createHmac('sha256', operatorToken).update('retry').digest('hex');
  const routes: Routes = new Hono();
  routes.use('/overview', async (c, next) => {
    if (matchesToken(tokenIn(c.req.header('authorization')), operatorToken)) return next();
    c.header('www-authenticate', 'Basic realm="Proofmark"');
    return sendPage(
      c,
      noticePage('Operators only', "Sign in with any name, and the operator's token as the password."),
      401,
    );
  });

  routes.get('/overview', async (c) => {
    // One after another, so that webhooks keep the rest of the pool.
    const [queue, jobs] = [await queueHealth(db), await failingJobs(db)];
    const [days, rules] = [await findingsByDay(db, CHART_DAYS), await ruleRecords(db, RULE_DAYS)];
    return sendPage(c, overviewPage({ queue, jobs, days, rules, ruleDays: RULE_DAYS, formToken }));
  });

  return routes.post('/overview', bodyLimit({ maxSize: 1024 }), async (c) => {
    const form = retrySchema.safeParse(await c.req.parseBody()).data;
    if (!form || !matchesToken(form.token, formToken))
      return sendPage(c, noticePage('Not retried', 'Use the button on the overview.'), 403);
    await retryJob(db, form.retry);
    return c.redirect('overview', 303);
  });
}
