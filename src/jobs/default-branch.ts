import { CATALOG } from '../checks/registry.ts';
import { findConfigFile } from '../core/config/location.ts';
import { describeProblems, parseConfig } from '../core/config/parse.ts';
import { type Config, defaultConfig } from '../core/config/schema.ts';
import { redact } from '../core/redact.ts';
import { Snapshot } from '../core/snapshot.ts';
import { commitSource } from '../git/commit-source.ts';
import type { RepositoryContext } from './context.ts';

/** The one place that config and guidance come from, so that a change cannot review itself. */
export interface DefaultBranch {
  sha: string;
  files: Snapshot;
  /** The defaults, if the file is invalid. */
  config: Config;
  configProblem?: string;
}

/** Also fetches `others` in the same request, and returns the commit that each names. */
export async function fetchDefaultBranch(
  { cache, details }: RepositoryContext,
  others: readonly string[] = [],
): Promise<[DefaultBranch, ...string[]]> {
  const [sha = '', ...otherShas] = await cache.fetch([`refs/heads/${details.default_branch}`, ...others]);
  const files = new Snapshot(commitSource(cache, sha));
  const file = await findConfigFile(files);
  const { config = defaultConfig(), problems } = file ? parseConfig(file, CATALOG) : {};
  const configProblem = file && problems && redact(describeProblems(file.path, problems));
  return [{ sha, files, config, configProblem }, ...otherShas];
}
