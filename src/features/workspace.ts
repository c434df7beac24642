import { findRemote, type Remote } from '../adapters/git/origin.ts';
import type { Git } from '../adapters/git/run.ts';
import { openCheckout } from '../adapters/git/work-tree.ts';
import { explainGitHubError } from '../adapters/github/explain.ts';
import type { Config } from '../core/config/schema.ts';
import { UserError } from '../core/errors.ts';
import { loadLocalConfig } from '../review/local/config.ts';

export interface WorkspaceOptions {
  repo?: string;
  config?: string;
}

/** Where a command runs: its checkout, its config and its repository. */
export interface Workspace {
  /** Undefined outside a checkout. */
  git?: Git;
  root: string;
  config: Config;
  remote?: Remote;
}

/** Runs `work` in the current folder's workspace, and explains a failure at GitHub. */
export async function withWorkspace<T>(options: WorkspaceOptions, work: (at: Workspace) => Promise<T>): Promise<T> {
  const git = await openCheckout(process.cwd()).catch((error: unknown) => {
    // Other failures are thrown, because treating them as "no checkout" would put claims in a second registry.
    if (error instanceof UserError && error.message.endsWith('is not inside a git checkout.')) return undefined;
    throw error;
  });
  const root = git?.dir ?? process.cwd();
  const [config, remote] = await Promise.all([loadLocalConfig(root, options.config), findRemote(git, options.repo)]);
  return work({ git, root, config, remote }).catch(explainGitHubError);
}
