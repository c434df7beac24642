import * as z from 'zod';
import { messageOf, UserError } from '../../core/errors.ts';
import type { GitHubClient } from './client.ts';
import { allNodes, connectionOf, nodesOf, PAGE_INFO } from './connections.ts';
import { isRefusal } from './errors.ts';

const ITEMS_QUERY = `query ($owner: String!, $number: Int!, $after: String) {
  repositoryOwner(login: $owner) {
    ... on ProjectV2Owner {
      projectV2(number: $number) {
        items(first: 100, after: $after) {
          ${PAGE_INFO}
          nodes {
            isArchived
            priority: fieldValueByName(name: "Priority") { ... on ProjectV2ItemFieldSingleSelectValue { name } }
            size: fieldValueByName(name: "Size") { ... on ProjectV2ItemFieldSingleSelectValue { name } }
            content {
              __typename
              ... on Issue {
                number title body state url createdAt
                repository { nameWithOwner }
                labels(first: 100) { nodes { name } }
                assignees(first: 10) { nodes { login } }
              }
            }
          }
        }
      }
    }
  }
}`;

const issueSchema = z.object({
  number: z.int(),
  title: z.string(),
  body: z.string().nullish(),
  state: z.string(),
  url: z.string(),
  createdAt: z.coerce.date().optional(),
  repository: z.object({ nameWithOwner: z.string() }),
  labels: nodesOf(z.object({ name: z.string() })),
  assignees: nodesOf(z.object({ login: z.string() })),
});
const choice = z.object({ name: z.string().optional() }).nullish();
const itemSchema = z.object({
  isArchived: z.boolean().default(false),
  priority: choice,
  size: choice,
  /** Null where the token may not see the item. */
  content: z.looseObject({ __typename: z.string() }).nullish(),
});
const replySchema = z.object({
  repositoryOwner: z.object({ projectV2: z.object({ items: connectionOf(itemSchema) }).nullish() }).nullish(),
});

export type BoardIssue = z.infer<typeof issueSchema> & { priority?: string; size?: string };

const SCOPE_ADVICE =
  'Reading a board needs a classic token with the read:project scope (`gh auth refresh -s read:project`), ' +
  "or for an organisation's board a fine-grained token with the Projects permission. The token of GitHub Actions cannot.";

/** The open issues on a Projects v2 board, in its order, and how many items the token may not see. */
export async function readBoard(
  api: GitHubClient,
  owner: string,
  number: number,
): Promise<{ issues: BoardIssue[]; hidden: number }> {
  const cannotRead = (why: string): UserError =>
    new UserError(`Cannot read project ${number} of ${owner}: ${why.replace(/\.?\s*$/, '.')} ${SCOPE_ADVICE}`);
  const items = await allNodes(async (after) => {
    const reply = await api.graphql(ITEMS_QUERY, { owner, number, after }, replySchema).catch((error: unknown) => {
      // The same complaint comes once for each field of the query.
      throw isRefusal(error) ? cannotRead(/^ - (.*)/m.exec(messageOf(error))?.[1] ?? messageOf(error)) : error;
    });
    const board = reply.repositoryOwner?.projectV2;
    if (!board) throw cannotRead('it does not exist, or the token cannot see it');
    return board.items;
  });
  const issues = items
    .filter(({ isArchived, content }) => !isArchived && content?.__typename === 'Issue')
    .map(({ content, priority, size }) => ({
      ...issueSchema.parse(content),
      priority: priority?.name,
      size: size?.name,
    }))
    .filter(({ state }) => state === 'OPEN');
  return { issues, hidden: items.filter(({ content }) => !content).length };
}
