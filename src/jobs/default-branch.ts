import { commitSource } from '../adapters/git/commit-source.ts';
import { isMissingRef, type RepoCache } from '../adapters/git/repo-cache.ts';
import type { Config } from '../core/config/schema.ts';
import { redact } from '../core/redact.ts';
import { NO_FILES, Snapshot } from '../core/snapshot.ts';
import { findConfigFile } from '../review/config/location.ts';
import { describeConfigErrors, parseConfig } from '../review/config/parse.ts';
import { defaultConfig } from '../review/config/schema.ts';
import type { RepositoryContext } from './context.ts';

/** The one place that config and guidance come from, so that a change cannot review itself. */
export interface DefaultBranch {
  /** Empty in a repository with no commit. */
  sha: string;
  files: Snapshot;
  /** The defaults, if the file is invalid. */
  config: Config;
  configError?: string;
}

export async function fetchDefaultBranch({ cache, details }: RepositoryContext): Promise<DefaultBranch> {
  const [sha = ''] = await cache
    .fetch([`refs/heads/${details.default_branch}`])
    // A repository with no commit yet can have issues all the same.
    .catch((error: unknown) => (isMissingRef(error) ? [] : Promise.reject(error)));
  return readDefaultBranch(cache, sha);
}

export async function readDefaultBranch(cache: RepoCache, sha: string): Promise<DefaultBranch> {
  const files = new Snapshot(sha ? commitSource(cache, sha) : NO_FILES);
  const file = await findConfigFile(files);
  const { config = defaultConfig(), errors } = file ? parseConfig(file) : {};
  const configError = file && errors && redact(describeConfigErrors(file.path, errors));
  return { sha, files, config, configError };
}
