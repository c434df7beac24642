import { type Api, type Call, checkBody, found, paged, refuse } from './http.ts';
import type { Pull } from './pull.ts';
import { BOT, newComment, nextId } from './state.ts';

const pullOf = (c: Call) => found(c.var.repo.pulls.find(({ number }) => number === Number(c.req.param('number'))));

/** The lines of the new file that each hunk shows, counted from the patch's own lines. */
function shownLines(patch: string) {
  const hunks: number[][] = [];
  let line = 0;
  for (const text of patch.split('\n')) {
    if (text.startsWith('@@')) {
      line = Number(/\+(\d+)/.exec(text)![1]);
      hunks.push([]);
    } else if (/^[ +]/.test(text)) {
      hunks.at(-1)!.push(line++);
    }
  }
  return hunks;
}

function checkAnchor(files: ReturnType<Pull['files']>, { path, line, start_line }) {
  const invalid = (message: string) => refuse(422, 'Unprocessable Entity', [message]);
  const file = files.find(({ filename }) => filename === path) ?? invalid('Path could not be resolved');
  const hunk =
    shownLines(file.patch ?? '').find((lines) => lines.includes(line)) ?? invalid('Line could not be resolved');
  if (start_line === undefined) return;
  if (start_line >= line) invalid('start_line must precede the end line');
  if (!hunk.includes(start_line)) invalid('start_line must be part of the same hunk as the line');
}

export function pullRoutes(api: Api) {
  api.get('/pulls', (c) => {
    const pulls = c.var.repo.pulls.filter(({ state }) => [state, 'all'].includes(c.req.query('state') ?? 'open'));
    return c.json(
      paged(
        c,
        pulls.toSorted((a, b) => b.updatedAt.localeCompare(a.updatedAt)),
      ),
    );
  });
  api.get('/pulls/:number{\\d+}', (c) => c.json(pullOf(c)));
  api.get('/pulls/:number/files', (c) => c.json(paged(c, pullOf(c).files())));
  api.get('/pulls/:number/comments', (c) => c.json(paged(c, pullOf(c).reviewComments)));

  api.post('/pulls/:number/reviews', async (c) => {
    const pull = pullOf(c);
    const { commit_id, event, body, comments = [] } = await c.req.json();
    if (event !== 'COMMENT') refuse(422, 'Unprocessable Entity', ['This stand-in takes only COMMENT reviews']);
    const files = pull.files(commit_id);
    // All or nothing, as on GitHub.
    for (const comment of comments) checkAnchor(files, comment);
    const posted = comments.map((comment) => ({
      ...comment,
      ...newComment(BOT, checkBody(comment.body)),
      resolved: false,
    }));
    const review = { id: nextId(), body: checkBody(body), commit_id, comments: posted };
    pull.reviews.push(review);
    pull.reviewComments.push(...posted);
    return c.json({ id: review.id });
  });

  api.post('/pulls/:number/comments/:id/replies', async (c) => {
    const pull = pullOf(c);
    const first = found(
      pull.reviewComments.find(({ id, in_reply_to_id }) => id === Number(c.req.param('id')) && !in_reply_to_id),
    );
    return c.json(pull.addReply(first, checkBody((await c.req.json()).body), BOT), 201);
  });
}
