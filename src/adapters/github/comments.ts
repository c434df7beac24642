import * as z from 'zod';
import type { Repository } from './app.ts';
import { unlessRefused } from './errors.ts';
import type { Tracker } from './issues.ts';
import { type Comment, commentSchema, createdSchema } from './shapes.ts';

/** A comment in the conversation of an issue or pull request, or one on a line of a diff. */
export type CommentKind = 'issue-comment' | 'review-comment';

const COLLECTIONS: Record<CommentKind, string> = {
  'issue-comment': '/repos/{owner}/{repo}/issues',
  'review-comment': '/repos/{owner}/{repo}/pulls',
};

const MARKER = /^<!-- proofmark:(\S+) -->/;

/** Our comments open with a hidden key. Only the very start counts, where no quoted text can stand. */
export function withMarker(key: string, body: string): string {
  return `<!-- proofmark:${key} -->\n${body}`;
}

export function markerKey(body: string): string | undefined {
  return MARKER.exec(body)?.[1];
}

export function listComments({ api }: Tracker, kind: CommentKind, number: number): Promise<Comment[]> {
  return api.list(`${COLLECTIONS[kind]}/{number}/comments`, { number }, commentSchema);
}

/** The comments that the App wrote there, by key. This is how a write with an unknown outcome is not repeated. */
export async function ownComments(
  repository: Repository,
  kind: CommentKind,
  number: number,
): Promise<Map<string, Comment>> {
  // If we may not read the comments, we may not write one either, so an empty list is safe.
  const comments = (await unlessRefused(listComments(repository, kind, number))) ?? [];
  const own = new Map<string, Comment>();
  for (const comment of comments) {
    const key = markerKey(comment.body);
    if (key && !own.has(key) && comment.user && (await repository.isSelf(comment.user))) own.set(key, comment);
  }
  return own;
}

export async function createComment({ api }: Tracker, number: number, body: string): Promise<number> {
  return (await api.write('POST /repos/{owner}/{repo}/issues/{number}/comments', { number, body }, createdSchema)).id;
}

export async function editComment({ api }: Repository, kind: CommentKind, id: number, body: string): Promise<void> {
  await api.write(`PATCH ${COLLECTIONS[kind]}/comments/{id}`, { id, body }, z.unknown());
}

/** Posts a comment once, however often it is called with that key. `threadId` makes it a reply in a review thread. */
export async function ensureComment(
  repository: Repository,
  { number, threadId }: { number: number; threadId?: number | null },
  key: string,
  text: string,
): Promise<void> {
  if ((await ownComments(repository, threadId ? 'review-comment' : 'issue-comment', number)).has(key)) return;
  const body = withMarker(key, text);
  if (!threadId) {
    await createComment(repository, number, body);
    return;
  }
  const route = 'POST /repos/{owner}/{repo}/pulls/{number}/comments/{id}/replies';
  await repository.api.write(route, { number, id: threadId, body }, z.unknown());
}

/** Safe to repeat: GitHub keeps one reaction of a kind for each account. */
export async function react({ api }: Repository, kind: CommentKind, id: number): Promise<void> {
  await api.write(`POST ${COLLECTIONS[kind]}/comments/{id}/reactions`, { id, content: '+1' }, z.unknown());
}
