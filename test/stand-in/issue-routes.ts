import { type Api, type Call, found, paged, refuse } from './http.ts';
import { Issue } from './issue.ts';
import { AUTHOR, BOT, MAINTAINER, STRANGER } from './state.ts';

const threadOf = (c: Call) => found(c.var.repo.threads.get(Number(c.req.param('number'))));
const issueOf = (c: Call) => threadOf(c) as Issue;
const newestFirst = (c: Call) => [...c.var.repo.threads.values()].reverse();

export function issueRoutes(api: Api) {
  api.get('/issues', (c) => {
    const { state = 'open', assignee } = c.req.query();
    const listed = newestFirst(c).filter(
      (thread) => [thread.state, 'all'].includes(state) && (!assignee || (thread as Issue).logins?.includes(assignee)),
    );
    return c.json(paged(c, listed).map((thread) => thread.asIssue()));
  });
  api.get('/issues/events', (c) => {
    const issues = newestFirst(c).filter((thread) => thread instanceof Issue);
    const events = issues.flatMap(({ events, number }) =>
      events.map((event) => ({ ...event, issue: { number } })).reverse(),
    );
    return c.json(paged(c, events));
  });
  api.get('/issues/:number{\\d+}', (c) => c.json(threadOf(c).asIssue()));
  for (const list of ['events', 'timeline']) {
    api.get(`/issues/:number{\\d+}/${list}`, (c) => c.json(paged(c, issueOf(c).events)));
  }

  api.get('/labels', (c) => c.json(paged(c, [...c.var.repo.labels]).map((name) => ({ name }))));
  api.post('/labels', async (c) => {
    const { name } = await c.req.json();
    if (c.var.repo.labels.has(name)) refuse(422, 'Validation Failed', [{ code: 'already_exists' }]);
    c.var.repo.labels.add(name);
    return c.json({ name }, 201);
  });
  api.post('/issues/:number{\\d+}/labels', async (c) => {
    for (const name of (await c.req.json()).labels) issueOf(c).addLabel(name, c.var.grant.user ?? BOT);
    return c.json(issueOf(c).asIssue().labels);
  });
  api.delete('/issues/:number{\\d+}/labels/:label', (c) => {
    const issue = issueOf(c);
    issue.removeLabel(found(issue.labels.find((name) => name === c.req.param('label'))), c.var.grant.user ?? BOT);
    return c.json(issue.asIssue().labels);
  });

  api.post('/issues/:number{\\d+}/assignees', async (c) => {
    const issue = issueOf(c);
    const known = [MAINTAINER, AUTHOR, STRANGER, ...issue.comments.map(({ user }) => user)];
    for (const login of (await c.req.json()).assignees) {
      const user = known.find((candidate) => candidate.login === login);
      // GitHub drops a name with no error.
      if (user && !c.var.repo.unassignable.has(login) && !issue.logins.includes(login)) issue.assignees.push(user);
    }
    return c.json(issue.asIssue(), 201);
  });
  api.delete('/issues/:number{\\d+}/assignees', async (c) => {
    const issue = issueOf(c);
    const { assignees } = await c.req.json();
    issue.assignees = issue.assignees.filter(({ login }) => !assignees.includes(login));
    return c.json(issue.asIssue());
  });
}
