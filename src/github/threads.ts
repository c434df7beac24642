import * as z from 'zod';
import type { Repository } from './app.ts';

export interface Thread {
  id: string;
  isResolved: boolean;
}

const THREADS_QUERY = `query ($owner: String!, $name: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $name) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved comments(first: 1) { nodes { databaseId } } }
      }
    }
  }
}`;

const threadSchema = z.object({
  id: z.string(),
  isResolved: z.boolean(),
  comments: z.object({ nodes: z.array(z.object({ databaseId: z.number().nullable() })) }),
});
const pageSchema = z.object({
  pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }),
  nodes: z.array(threadSchema),
});
const replySchema = z.object({ repository: z.object({ pullRequest: z.object({ reviewThreads: pageSchema }) }) });

/** A pull request's review threads, by the id of their first comment. */
export async function listThreads({ api, owner, name }: Repository, number: number): Promise<Map<number, Thread>> {
  const threads = new Map<number, Thread>();
  let after: string | null | undefined;
  do {
    const reply = await api.graphql(THREADS_QUERY, { owner, name, number, after }, replySchema);
    const { nodes, pageInfo } = reply.repository.pullRequest.reviewThreads;
    for (const { id, isResolved, comments } of nodes)
      threads.set(comments.nodes[0]?.databaseId ?? 0, { id, isResolved });
    after = pageInfo.hasNextPage ? pageInfo.endCursor : undefined;
  } while (after);
  return threads;
}

/** GitHub refuses this unless the App may also write contents. */
export async function setResolved({ api }: Repository, thread: Thread, isResolved: boolean): Promise<void> {
  if (thread.isResolved === isResolved) return;
  const mutation = `mutation ($threadId: ID!) {
    ${isResolved ? 'resolveReviewThread' : 'unresolveReviewThread'}(input: { threadId: $threadId }) { thread { id } }
  }`;
  await api.graphql(mutation, { threadId: thread.id }, z.unknown());
}
