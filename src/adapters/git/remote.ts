import { withAdvice } from '../network/advice.ts';
import { withGitNetwork } from '../network/child-env.ts';
import { proxyFor, proxyLabel } from '../network/proxy.ts';
import { readNetworkSettings } from '../network/settings.ts';
import { Git, GitError, type GitOptions } from './run.ts';
import { withTempDir } from './temp-dir.ts';

export interface Remote {
  url: string;
  token(): Promise<string | undefined>;
}

const PROBE_TIMEOUT_MS = 30_000;

/** Runs a command that talks to `remote`, which it knows as `origin`. */
export async function runWithRemote(git: Git, remote: Remote, args: string[], options: GitOptions): Promise<void> {
  const url = new URL(remote.url);
  const token = await remote.token();
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  const config = {
    'remote.origin.url': remote.url,
    'http.extraHeader': token ? `Authorization: Basic ${credentials}` : '',
    // Git would send the header on to wherever a redirect leads.
    'http.followRedirects': 'false',
    'http.lowSpeedLimit': '1',
    'http.lowSpeedTime': '60',
    // Our own requests can use no other method, and naming it saves a round trip.
    'http.proxyAuthMethod': 'basic',
    ...options.config,
  };
  try {
    await withGitNetwork(url, (env) => git.bytes(args, { ...options, env: { ...env, ...options.env }, config }));
  } catch (error) {
    if (error instanceof GitError && /unable to access|timed out/.test(error.message)) {
      const proxy = proxyFor(url, readNetworkSettings());
      const route = proxy ? ` (through ${proxyLabel(proxy)})` : '';
      error.message = withAdvice(error.message + route, proxy !== undefined);
    }
    throw error;
  }
}

/** Reaches a remote the way a fetch does, and downloads nothing. */
export function probeRemote(remote: Remote): Promise<void> {
  return withTempDir((dir) =>
    // With no repository to find, git reads no config from the folders above.
    runWithRemote(new Git(dir), remote, ['ls-remote', 'origin', 'HEAD'], {
      timeoutMs: PROBE_TIMEOUT_MS,
      env: { GIT_DIR: 'none' },
    }),
  );
}

/** Whether the server answered, and only wants a token or has no such repository. */
export function isTurnedAway(error: unknown): boolean {
  return error instanceof GitError && /could not read Username|repository '.*' not found/.test(error.message);
}
