// Where a command about issues runs: its checkout, its config and its repository.

import { findRemote, type Remote } from '../../adapters/git/origin.ts';
import type { Git } from '../../adapters/git/run.ts';
import { openCheckout } from '../../adapters/git/work-tree.ts';
import type { Config } from '../../core/config/schema.ts';
import { UserError } from '../../core/errors.ts';
import { loadLocalConfig } from '../../review/local/config.ts';
import type { PlainFormat } from '../options.ts';

export interface PlaceFlags {
  repo?: string;
  config?: string;
  format: PlainFormat;
}

export interface Place {
  /** Undefined outside a checkout. */
  git?: Git;
  root: string;
  config: Config;
  remote?: Remote;
}

export async function findPlace(flags: PlaceFlags): Promise<Place> {
  const git = await openCheckout(process.cwd()).catch((error: unknown) => {
    // Any other failure must not pass for this one, or claims would go to a second registry.
    if (error instanceof UserError && error.message.endsWith('is not inside a git checkout.')) return undefined;
    throw error;
  });
  const root = git?.dir ?? process.cwd();
  const [config, remote] = await Promise.all([loadLocalConfig(root, flags.config), findRemote(git, flags.repo)]);
  return { git, root, config, remote };
}

/** The path of the repository. A token goes only to a host that the user set, never to one that a remote names. */
export function remotePath({ remote }: Place, publicHost: string, variable: string, serverUrl?: string): string {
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
