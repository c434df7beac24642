import { type Api, type Call, checkBody, found, paged } from './http.ts';
import { AUTHOR, BOT, type Comment, MAINTAINER, now, STRANGER } from './state.ts';

const threadOf = (c: Call) => found(c.var.repo.threads.get(Number(c.req.param('number'))));

/** Every comment of the kind that the path names, with the address of what it is on. */
function allComments(c: Call): [Comment, object][] {
  const { repo } = c.var;
  const url = (kind: string, number: number) => `${repo.github.url}/repos/${repo.owner}/${repo.name}/${kind}/${number}`;
  if (c.req.param('kind') === 'pulls') {
    return repo.pulls.flatMap((pull) =>
      pull.reviewComments.map((comment) => [comment, { pull_request_url: url('pulls', pull.number) }]),
    );
  }
  return [...repo.threads.values()].flatMap((thread) => {
    const html_url = url(repo.pulls.includes(thread) ? 'pull' : 'issues', thread.number);
    return thread.comments.map((comment) => [comment, { issue_url: url('issues', thread.number), html_url }]);
  });
}

const commentOf = (c: Call) => found(allComments(c).find(([{ id }]) => id === Number(c.req.param('id'))))[0];

export function commentRoutes(api: Api) {
  api.get('/issues/:number{\\d+}/comments', (c) => c.json(paged(c, threadOf(c).comments)));
  api.post('/issues/:number{\\d+}/comments', async (c) =>
    c.json(threadOf(c).addComment(checkBody((await c.req.json()).body), c.var.grant.user ?? BOT), 201),
  );

  api.get('/:kind{issues|pulls}/comments', (c) => {
    const since = new Date(c.req.query('since') ?? 0);
    const recent = allComments(c).filter(([comment]) => new Date(comment.updated_at) >= since);
    const comments = recent
      .map(([comment, place]) => ({ ...comment, ...place, node_id: `comment-${comment.id}`, lastEditedAt: undefined }))
      .sort((a, b) => a.id - b.id);
    return c.json(paged(c, c.req.query('direction') === 'desc' ? comments.reverse() : comments));
  });

  api.patch('/:kind{issues|pulls}/comments/:id', async (c) =>
    c.json(Object.assign(commentOf(c), { body: checkBody((await c.req.json()).body), updated_at: now() })),
  );

  api.post('/:kind{issues|pulls}/comments/:id/reactions', async (c) => {
    const { reactions } = commentOf(c);
    const { content } = await c.req.json();
    if (reactions.includes(content)) return c.json({ content }, 200);
    reactions.push(content);
    return c.json({ content }, 201);
  });

  api.get('/collaborators/:login/permission', (c) => {
    const login = c.req.param('login');
    const user = [MAINTAINER, AUTHOR, STRANGER].find((known) => known.login === login);
    return c.json({ permission: c.var.repo.writers.has(login) ? 'write' : 'read', user });
  });
}
