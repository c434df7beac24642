import * as z from 'zod';
import { chunks } from '../../core/collections.ts';
import type { GitHubClient } from './client.ts';
import { isUnavailable } from './errors.ts';

const NODES_PER_QUERY = 100;
const QUERY = 'query ($ids: [ID!]!) { nodes(ids: $ids) { id ... on Comment { lastEditedAt } } }';
const replySchema = z.object({
  nodes: z.array(z.object({ id: z.string(), lastEditedAt: z.string().nullable() }).nullable()),
});

/** Those of these comments, by node id, that GitHub says were never edited. REST's `updated_at` also moves without an edit. */
export async function neverEdited(api: GitHubClient, nodeIds: readonly string[]): Promise<Set<string>> {
  const unedited = new Set<string>();
  for (const ids of chunks(nodeIds, NODES_PER_QUERY)) {
    const reply = await api.graphql(QUERY, { ids }, replySchema).catch((error: unknown) => {
      if (!isUnavailable(error)) throw error;
      // One deleted comment makes the reply an error, which still holds the others.
      return replySchema.safeParse((error as { data?: unknown }).data).data;
    });
    for (const node of reply?.nodes ?? []) if (node?.lastEditedAt === null) unedited.add(node.id);
  }
  return unedited;
}
