import { UserError } from '../../core/errors.ts';
import { GitHubClient } from '../../github/client.ts';
import { githubHosts } from '../../github/hosts.ts';
import type { Tracker } from '../../github/issues.ts';
import { type Place, remotePath } from './place.ts';

export function openTracker(owner: string, name: string): Tracker {
  const { env } = process;
  const token = (): string | undefined => (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
  return {
    api: new GitHubClient({ apiUrl: githubHosts(env).apiUrl, token, defaults: { owner, repo: name } }),
    owner,
    name,
  };
}

export function trackerOf(place: Place): Tracker {
  const isSet = githubHosts(process.env).apiUrl !== githubHosts({}).apiUrl;
  const path = remotePath(place, 'github.com', 'GITHUB_SERVER_URL', isSet);
  const [owner = '', name = '', extra] = path.split('/');
  if (extra) throw new UserError(`${path} is not a GitHub repository: expected OWNER/NAME.`);
  return openTracker(owner, name);
}
