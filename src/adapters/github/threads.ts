import * as z from 'zod';
import { messageOf } from '../../core/errors.ts';
import type { Repository } from './app.ts';
import { allNodes, connectionOf, nodesOf, PAGE_INFO } from './connections.ts';
import { isRefusal } from './errors.ts';

export interface Thread {
  id: string;
  isResolved: boolean;
}

type IdField = 'fullDatabaseId' | 'databaseId';

const threadsQuery = (
  idField: IdField,
): string => `query ($owner: String!, $name: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $name) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        ${PAGE_INFO}
        nodes { id isResolved comments(first: 1) { nodes { ${idField} } } }
      }
    }
  }
}`;

const threadSchema = z.object({
  id: z.string(),
  isResolved: z.boolean(),
  comments: nodesOf(z.object({ fullDatabaseId: z.coerce.number().nullish(), databaseId: z.number().nullish() })),
});
const replySchema = z.object({
  repository: z.object({ pullRequest: z.object({ reviewThreads: connectionOf(threadSchema) }) }),
});

/** A pull request's review threads, by the id of their first comment. */
export async function listThreads({ api, owner, name }: Repository, number: number): Promise<Map<number, Thread>> {
  const read = (idField: IdField) =>
    allNodes(async (after) => {
      const reply = await api.graphql(threadsQuery(idField), { owner, name, number, after }, replySchema);
      return reply.repository.pullRequest.reviewThreads;
    });
  // An older Enterprise Server has only the deprecated field, and refuses a query that names the new one.
  const threads = await read('fullDatabaseId').catch((error: unknown) =>
    isRefusal(error) && messageOf(error).includes('fullDatabaseId') ? read('databaseId') : Promise.reject(error),
  );
  return new Map(
    threads.map(({ comments: [first], ...thread }) => [first?.fullDatabaseId ?? first?.databaseId ?? 0, thread]),
  );
}

/** GitHub refuses this unless the App may also write contents: https://github.com/github/gh-aw/issues/35726 */
export async function setResolved({ api }: Repository, thread: Thread, isResolved: boolean): Promise<void> {
  if (thread.isResolved === isResolved) return;
  const mutation = `mutation ($threadId: ID!) {
    ${isResolved ? 'resolveReviewThread' : 'unresolveReviewThread'}(input: { threadId: $threadId }) { thread { id } }
  }`;
  await api.graphql(mutation, { threadId: thread.id }, z.unknown());
}
