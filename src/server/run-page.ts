import { Hono } from 'hono';
import * as z from 'zod';
import type { Db } from '../adapters/db/database.ts';
import { findRun } from '../adapters/db/runs.ts';
import { noticePage } from '../render/html/page.ts';
import { runPage } from '../render/html/run.ts';
import { sendPage } from './pages.ts';
import type { Routes } from './routes.ts';

/** A run's id is random, and only its check run links to it. Whoever has the link may see the page. */
export function runRoutes(db: Db, serverUrl: string): Routes {
  const routes: Routes = new Hono();
  return routes.get('/runs/:id', async (c) => {
    const id = z.uuid().safeParse(c.req.param('id')).data;
    const found = id && (await findRun(db, id));
    if (!found)
      return sendPage(c, noticePage('No such review', 'The link is wrong, or the review has been pruned.'), 404);
    const { run, owner, name } = found;
    const repository = `${owner}/${name}`;
    const report =
      run.report ?? (run.state === 'running' ? 'In progress' : 'Not reviewed: the pull request moved on first');
    return sendPage(
      c,
      runPage({
        ...run,
        report,
        snippets: run.snippets ?? {},
        repository,
        repositoryUrl: `${serverUrl}/${repository}`,
      }),
    );
  });
}
