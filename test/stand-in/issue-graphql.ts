import type { GitHub } from './github.ts';
import { Issue } from './issue.ts';

export interface Board {
  /** An issue, or an item as GraphQL returns it. */
  items: (Issue | object)[];
  lacksScope?: boolean;
}

function connection(nodes: unknown[], after: string | undefined) {
  const start = Number(after ?? 0);
  return {
    nodes: nodes.slice(start, start + 100),
    pageInfo: { hasNextPage: start + 100 < nodes.length, endCursor: String(start + 100) },
  };
}

export function boardItem(issue: Issue, fields = {}) {
  const { number, title, body, url, createdAt, repo } = issue;
  const content = {
    ...{ __typename: 'Issue', number, title, body, url, createdAt, state: issue.state.toUpperCase() },
    repository: { nameWithOwner: `${repo.owner}/${repo.name}` },
    labels: { nodes: issue.labels.map((name) => ({ name })) },
    assignees: { nodes: issue.assignees },
  };
  return { isArchived: false, priority: null, size: null, content, ...fields };
}

/** Undefined for an operation that is not about issues. */
export function answerIssueGraphql(github: GitHub, query: string, { owner, name, number, after }) {
  if (query.includes('closingIssuesReferences')) {
    const repo = github.repos.find((candidate) => candidate.name === name);
    if (!repo) return { data: { repository: null }, errors: [{ type: 'NOT_FOUND', message: 'No such repository' }] };
    const pulls = repo.pulls.filter(({ state }) => state === 'open');
    const nodes = pulls.map((pull) => ({
      number: pull.number,
      closingIssuesReferences: {
        nodes: pull.linked.map((issue) => ({
          number: issue.number,
          repository: { nameWithOwner: `${owner}/${issue.repo.name}` },
        })),
      },
    }));
    return { data: { repository: { pullRequests: connection(nodes, after) } } };
  }
  if (!query.includes('projectV2')) return undefined;
  const board = github.boards.get(`${owner}/${number}`);
  if (!board)
    return {
      data: { repositoryOwner: { projectV2: null } },
      errors: [{ type: 'NOT_FOUND', message: `Could not resolve to a ProjectV2 with the number ${number}.` }],
    };
  if (board.lacksScope)
    return {
      errors: [{ type: 'INSUFFICIENT_SCOPES', message: 'Your token has not been granted the required scopes.' }],
    };
  const items = board.items.map((item) => (item instanceof Issue ? boardItem(item) : item));
  return { data: { repositoryOwner: { projectV2: { items: connection(items, after) } } } };
}
