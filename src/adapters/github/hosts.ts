import { checkedUrl } from '../../core/urls.ts';

export interface GitHubHosts {
  apiUrl: string;
  serverUrl: string;
}

/** Where GitHub is, from the variables of GitHub Actions or of Probot. Either address implies the other. */
export function githubHosts(env: NodeJS.ProcessEnv): GitHubHosts {
  const enterprise = env.GHE_HOST && `${env.GHE_PROTOCOL || 'https'}://${env.GHE_HOST}`;
  const api = env.GITHUB_API_URL ? checkedUrl('GITHUB_API_URL', env.GITHUB_API_URL) : undefined;
  const server = env.GITHUB_SERVER_URL
    ? checkedUrl('GITHUB_SERVER_URL', env.GITHUB_SERVER_URL)
    : enterprise && checkedUrl('GHE_HOST', enterprise);
  const serverUrl = server || (api ? api.replace('://api.', '://').replace(/\/api\/v3$/, '') : 'https://github.com');
  const isCloud = /^https:\/\/(?:github\.com|[\w-]+\.ghe\.com)$/.test(serverUrl);
  return { serverUrl, apiUrl: api ?? (isCloud ? serverUrl.replace('://', '://api.') : `${serverUrl}/api/v3`) };
}

/** A person's token, under the name of GitHub Actions or of `gh`. */
export function githubToken(env: NodeJS.ProcessEnv): string | undefined {
  return env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim() || undefined;
}
