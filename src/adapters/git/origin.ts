import { UserError } from '../../core/errors.ts';
import type { Git } from './run.ts';

export interface Remote {
  /** Undefined for a bare `owner/name`. */
  host?: string;
  /** `owner/name`, or on GitLab `group/subgroup/name`. */
  path: string;
}

/** Takes a path, an address, or ssh's `user@host:path`. */
export function parseRemote(text: string): Remote | undefined {
  const value = text.trim();
  const url = value.includes('://') && URL.canParse(value) ? new URL(value) : undefined;
  const [, scpHost, scpPath] = url ? [] : (/^(?:[^@/]+@)?([^:/]+):(.+)$/.exec(value) ?? []);
  const host = url?.hostname ?? scpHost;
  if (host === '' || (!host && /^[./]/.test(value))) return undefined;
  const parts = (url?.pathname ?? scpPath ?? value)
    .replace(/\.git\/?$/i, '')
    .split('/')
    .filter(Boolean);
  const isValid = parts.length > 1 && parts.every((part) => /^[\w.-]+$/.test(part) && !/^\.+$/.test(part));
  return isValid ? { host: host?.toLowerCase(), path: parts.join('/') } : undefined;
}

/** The repository that `--repo` names, or else that of the `origin` remote, if it is on a server. */
export async function findRemote(git: Git | undefined, named: string | undefined): Promise<Remote | undefined> {
  if (named === undefined) return git && parseRemote(await git.text(['remote', 'get-url', 'origin'], { okCodes: [2] }));
  const remote = parseRemote(named);
  if (!remote) throw new UserError('--repo must be OWNER/NAME, or the address of a repository.');
  return remote;
}

/** The repository's path. Another host is refused, so that a token only goes to a server that the user set. */
export function remotePath(
  remote: Remote | undefined,
  publicHost: string,
  variable: string,
  serverUrl?: string,
): string {
  if (!remote)
    throw new UserError('There is no origin remote on a server. Name the repository with --repo OWNER/NAME.');
  const { host = publicHost, path } = remote;
  if (serverUrl) {
    // A server can live in a folder of its host, which is then in the remote's address too.
    const folder = `${new URL(serverUrl).pathname.replace(/\/$/, '')}/`.slice(1);
    return remote.host && path.startsWith(folder) && path.includes('/', folder.length)
      ? path.slice(folder.length)
      : path;
  }
  // A name with no dot, or one such as `github.com-work`, is an alias in the user's ssh config.
  if (host.includes(publicHost) || !host.includes('.')) return path;
  throw new UserError(`The repository is on ${host}, not ${publicHost}. Set ${variable} to its server's address.`);
}
