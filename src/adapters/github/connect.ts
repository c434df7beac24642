import { UserError } from '../../core/errors.ts';
import { type Remote, remotePath } from '../git/origin.ts';
import { GitHubClient } from './client.ts';
import { githubHosts, githubToken } from './hosts.ts';
import type { Tracker } from './issues.ts';

/** A repository's issues, reached with the user's own token. */
export function openTracker(owner: string, name: string): Tracker {
  const { apiUrl } = githubHosts(process.env);
  const api = new GitHubClient({ apiUrl, token: () => githubToken(process.env), defaults: { owner, repo: name } });
  return { api, owner, name };
}

export function trackerOf(remote: Remote | undefined): Tracker {
  const { apiUrl, serverUrl } = githubHosts(process.env);
  const isSet = apiUrl !== githubHosts({}).apiUrl;
  const path = remotePath(remote, 'github.com', 'GITHUB_SERVER_URL', isSet ? serverUrl : undefined);
  const [owner = '', name = '', extra] = path.split('/');
  if (extra) throw new UserError(`${path} is not a GitHub repository: expected OWNER/NAME.`);
  return openTracker(owner, name);
}

/**
 * GitHub asks for a second between writes, to stay under its secondary rate limits:
 * https://docs.github.com/enterprise-cloud@latest/rest/guides/best-practices-for-using-the-rest-api
 */
export const WRITE_PAUSE_MS = 1000;
