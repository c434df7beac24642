// Saves what the GitHub stand-in holds, and puts it back.
import { execFileSync } from 'node:child_process';
import type { GitHub } from '../stand-in/github.ts';
import { Issue } from '../stand-in/issue.ts';
import { Pull } from '../stand-in/pull.ts';
import { HostedRepo } from '../stand-in/repository.ts';
import { AUTHOR, BOT, MAINTAINER, nextId, STRANGER } from '../stand-in/state.ts';
import { GIT_ENV, git } from '../support/repo.ts';

/** The stream holds each commit's author and time, so an import gives the same ids. */
export const exportCommits = (dir: string) => `${git(dir, 'fast-export', '--all')}\n`;

export function importCommits(dir: string, input: string) {
  execFileSync('git', ['fast-import', '--quiet'], { cwd: dir, env: GIT_ENV, input });
}

export function saveGitHub(github: GitHub) {
  const repos = github.repos.map((repo) => ({
    id: repo.id,
    name: repo.name,
    installationId: repo.installationId,
    labels: [...repo.labels],
    commits: exportCommits(repo.dir),
    checkRuns: repo.checkRuns,
    threads: [...repo.threads.values()].map(({ repo: _, ...fields }) => fields),
  }));
  // One delivery of each kind for each thread is enough to redeliver.
  const deliveries = new Map(
    github.deliveries.map(({ guid, event, body }) => {
      const { repository, pull_request, issue } = JSON.parse(body);
      return [`${event} ${repository?.id} ${(pull_request ?? issue)?.number}`, { guid, event, body }];
    }),
  );
  return { lastId: nextId(), repos, deliveries: [...deliveries.values()] };
}

export function restoreGitHub(github: GitHub, saved: ReturnType<typeof saveGitHub>) {
  while (nextId() < saved.lastId);
  // The stand-in compares users by identity.
  const users = [BOT, MAINTAINER, AUTHOR, STRANGER];
  const repos = JSON.parse(JSON.stringify(saved.repos), (_key, value) =>
    value?.login ? (users.find(({ id }) => id === value.id) ?? value) : value,
  );
  for (const { id, name, installationId, labels, commits, checkRuns, threads } of repos) {
    const repo = Object.assign(new HostedRepo(github, name, installationId), {
      id,
      checkRuns,
      labels: new Set(labels),
    });
    importCommits(repo.dir, commits);
    for (const fields of threads) {
      const { number, user, base, draft } = fields;
      const thread = base ? new Pull(repo, number, user, base, draft) : new Issue(repo, number, user);
      repo.threads.set(number, Object.assign(thread, fields));
    }
    github.installations.add(installationId);
    github.repos.push(repo);
  }
}
