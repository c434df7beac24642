import { type Api, found, paged, refuse } from './http.ts';
import { type CheckRun, nextId } from './state.ts';

const CONCLUSIONS = ['success', 'failure', 'neutral', 'cancelled', 'skipped', 'timed_out', 'action_required'];

function update(run: CheckRun, { status, conclusion, output, actions, details_url }) {
  const invalid = (message: string) => refuse(422, `Invalid request. ${message}`);
  const annotations = output?.annotations ?? [];
  if (output && !(output.title && output.summary)) invalid('title and summary are required');
  if (Buffer.byteLength(output?.summary ?? '') > 65_535) invalid('summary exceeds a maximum bytesize of 65535');
  if (annotations.length > 50) invalid('No more than 50 items are allowed');
  if (conclusion ? !CONCLUSIONS.includes(conclusion) : status === 'completed') invalid('conclusion is not valid');
  for (const { path, start_line, end_line, message, annotation_level, title = '' } of annotations) {
    const isValid = path && message && start_line >= 1 && end_line >= start_line && title.length <= 255;
    if (!isValid || !['notice', 'warning', 'failure'].includes(annotation_level)) invalid('annotation is not valid');
  }
  const isTooLong = ({ label, description, identifier }) =>
    label.length > 20 || description.length > 40 || identifier.length > 20;
  if (actions && (actions.length > 3 || actions.some(isTooLong))) invalid('actions are not valid');

  run.annotations.push(...annotations);
  if (output) run.output = { title: output.title, summary: output.summary, annotations_count: run.annotations.length };
  run.actions = actions ?? run.actions;
  run.details_url = details_url ?? run.details_url;
  run.conclusion = conclusion ?? run.conclusion;
  // A completed check run is not put back in progress, so the service must not rely on that.
  run.status = run.conclusion ? 'completed' : (status ?? run.status);
  return run;
}

export function checkRoutes(api: Api) {
  api.post('/check-runs', async (c) => {
    const { repo } = c.var;
    const body = await c.req.json();
    const { name, head_sha, external_id } = body;
    try {
      repo.git('cat-file', '-e', `${head_sha}^{commit}`);
    } catch {
      refuse(422, `No commit found for SHA: ${head_sha}`);
    }
    const run = {
      id: nextId(),
      name,
      head_sha,
      external_id,
      status: 'queued',
      output: { annotations_count: 0 },
      annotations: [],
      actions: [],
    };
    repo.checkRuns.push(update(run, body));
    return c.json(run, 201);
  });

  api.on(['GET', 'PATCH'], '/check-runs/:id', async (c) => {
    const run = found(c.var.repo.checkRuns.find(({ id }) => id === Number(c.req.param('id'))));
    if (c.req.method === 'GET') return c.json(run);
    update(run, await c.req.json());
    c.var.repo.onCheckUpdate(run);
    return c.json(run);
  });

  api.get('/commits/:sha/check-runs', (c) => {
    const runs = c.var.repo.checkRuns.filter(({ head_sha }) => head_sha === c.req.param('sha'));
    return c.json({ total_count: runs.length, check_runs: paged(c, runs) });
  });
}
