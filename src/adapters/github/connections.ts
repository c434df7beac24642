import * as z from 'zod';

export interface Connection<T> {
  nodes: T[];
  pageInfo: { hasNextPage: boolean; endCursor?: string | null };
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

/** A node is null where the token may not see it. */
export function nodesOf<T>(node: z.ZodType<T>): z.ZodType<T[]> {
  return z
    .object({ nodes: z.array(node.nullable()) })
    .nullish()
    .transform((list) => list?.nodes.filter((item) => item !== null) ?? []);
}

export function connectionOf<T>(node: z.ZodType<T>): z.ZodType<Connection<T>> {
  return z.object({
    nodes: z.array(node.nullable()).transform((nodes) => nodes.filter((item) => item !== null)),
    pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }),
  });
}

/** Every page of a GraphQL list. */
export async function allNodes<T>(read: (after?: string) => Promise<Connection<T>>): Promise<T[]> {
  const all: T[] = [];
  let after: string | undefined;
  do {
    const { nodes, pageInfo } = await read(after);
    all.push(...nodes);
    after = (pageInfo.hasNextPage && pageInfo.endCursor) || undefined;
  } while (after);
  return all;
}
