import { GitHubClient } from '../../adapters/github/client.ts';
import { githubHosts, githubToken } from '../../adapters/github/hosts.ts';
import type { Tracker } from '../../adapters/github/issues.ts';
import { UserError } from '../../core/errors.ts';
import { type Place, remotePath } from './place.ts';

export function openTracker(owner: string, name: string): Tracker {
  const { env } = process;
  const token = (): string | undefined => githubToken(env);
  return {
    api: new GitHubClient({ apiUrl: githubHosts(env).apiUrl, token, defaults: { owner, repo: name } }),
    owner,
    name,
  };
}

export function trackerOf(place: Place): Tracker {
  const { apiUrl, serverUrl } = githubHosts(process.env);
  const isSet = apiUrl !== githubHosts({}).apiUrl;
  const path = remotePath(place, 'github.com', 'GITHUB_SERVER_URL', isSet ? serverUrl : undefined);
  const [owner = '', name = '', extra] = path.split('/');
  if (extra) throw new UserError(`${path} is not a GitHub repository: expected OWNER/NAME.`);
  return openTracker(owner, name);
}
