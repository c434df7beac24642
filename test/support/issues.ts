import { randomUUID } from 'node:crypto';
import { Issue } from '../stand-in/issue.ts';
import type { HostedRepo } from '../stand-in/repository.ts';
import { AUTHOR, type User } from '../stand-in/state.ts';

/** The variables with which the command line reaches the stand-in as that person. */
export function signedIn({ github, installationId }: HostedRepo, user: User = AUTHOR) {
  const token = randomUUID();
  github.tokens.set(token, { installationId, user });
  return { GITHUB_API_URL: github.url, GITHUB_TOKEN: token };
}

export function withLabels(repo: HostedRepo, ...labels: string[]) {
  for (const label of labels) repo.labels.add(label);
  return repo;
}

/** Closed issues that only a classifier can tell apart: here the till is always broken, and the basket wished for. */
export function addHistory(repo: HostedRepo, [bug, feature]: string[], labeller?: User) {
  for (let index = 0; index < 30; index++) {
    const shared = { state: 'closed', labeller };
    Issue.create(repo, {
      ...shared,
      title: `Till receipt ${index}`,
      body: 'The till and its receipt.',
      labels: [bug!],
    });
    Issue.create(repo, {
      ...shared,
      title: `Basket colours ${index}`,
      body: 'The basket in colours.',
      labels: [feature!],
    });
  }
}

export const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
