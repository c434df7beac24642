import type { GitHub } from './github.ts';
import { answerIssueGraphql } from './issue-graphql.ts';

/** Answers the operations that it knows, each recognised by one field's name. */
export function answerGraphql(github: GitHub, query: string, variables) {
  const forbidden = { data: null, errors: [{ type: 'FORBIDDEN', message: 'Resource not accessible by integration' }] };

  const missing = [...github.missingFields].find((field) => query.includes(field));
  if (missing) return { errors: [{ message: `Field '${missing}' doesn't exist on this type` }] };

  if (query.includes('lastEditedAt')) {
    const comments = github.repos.flatMap(({ threads, pulls }) => [
      ...[...threads.values()].flatMap((thread) => thread.comments),
      ...pulls.flatMap((pull) => pull.reviewComments),
    ]);
    const nodes = variables.ids.map((id) => {
      const comment = comments.find((candidate) => `comment-${candidate.id}` === id);
      return comment ? { id, lastEditedAt: comment.lastEditedAt ?? null } : null;
    });
    const errors = nodes.includes(null) ? [{ type: 'NOT_FOUND', message: 'Could not resolve to a node' }] : undefined;
    return { data: { nodes }, errors };
  }

  if (query.includes('reviewThreads')) {
    const pull = github.repos
      .find(({ name }) => name === variables.name)
      ?.pulls.find(({ number }) => number === variables.number);
    const start = Number(variables.after ?? 0);
    const firsts = pull?.reviewComments.filter(({ in_reply_to_id }) => !in_reply_to_id) ?? [];
    const nodes = firsts.slice(start, start + 100).map(({ id, resolved }) => ({
      id: `thread-${id}`,
      isResolved: resolved,
      comments: { nodes: [query.includes('fullDatabaseId') ? { fullDatabaseId: String(id) } : { databaseId: id }] },
    }));
    const pageInfo = { hasNextPage: start + 100 < firsts.length, endCursor: String(start + 100) };
    return { data: { repository: { pullRequest: { reviewThreads: { nodes, pageInfo } } } } };
  }

  const resolving = /\b(un)?resolveReviewThread/.exec(query);
  if (resolving) {
    if (github.permissions.contents !== 'write') return forbidden;
    const comments = github.repos.flatMap(({ pulls }) => pulls.flatMap(({ reviewComments }) => reviewComments));
    comments.find(({ id }) => `thread-${id}` === variables.threadId)!.resolved = !resolving[1];
    return { data: { [resolving[0]]: { thread: { id: variables.threadId } } } };
  }

  if (query.includes('createCommitOnBranch')) {
    const { branch, expectedHeadOid, message, fileChanges } = variables.input;
    const repo = github.repos.find(({ owner, name }) => `${owner}/${name}` === branch.repositoryNameWithOwner);
    const pull = repo?.pulls.find(
      (candidate) => !candidate.isFork && candidate.toJSON().head.ref === branch.branchName,
    );
    if (!pull || github.permissions.contents !== 'write') return forbidden;
    const hasWorkflow = fileChanges.additions.some(({ path }) => path.startsWith('.github/workflows/'));
    if (hasWorkflow && github.permissions.workflows !== 'write') return forbidden;
    if (pull.head !== expectedHeadOid)
      return { data: null, errors: [{ type: 'STALE_DATA', message: 'Expected branch to point elsewhere' }] };
    const files = Object.fromEntries(
      fileChanges.additions.map(({ path, contents }) => [path, Buffer.from(contents, 'base64')]),
    );
    const oid = pull.commit(files, { subject: message.headline });
    void pull.announce('synchronize');
    return { data: { createCommitOnBranch: { commit: { oid } } } };
  }

  const unknown = { data: null, errors: [{ message: 'This stand-in does not know that operation' }] };
  return answerIssueGraphql(github, query, variables) ?? unknown;
}
