import type { RepositoryRef, WriteLimit } from '../adapters/db/accounts.ts';
import type { Db } from '../adapters/db/database.ts';
import type { RepoCache } from '../adapters/git/repo-cache.ts';
import type { GitHubApp, Repository } from '../adapters/github/app.ts';
import type { RepositoryDetails } from '../adapters/github/pulls.ts';
import type { Logger } from '../adapters/log.ts';
import type { Model } from '../adapters/models/model.ts';
import type { TokenLimits } from '../adapters/models/settings.ts';
import type { CheckSettings } from '../checks/registry.ts';
import type { Sandbox } from '../review/sandbox/sandbox.ts';

export interface JobSettings {
  dataDir: string;
  publicUrl?: string;
  /** Zero switches the sweep off. */
  sweepMs: number;
  keepRunsDays: number;
  cacheBytes: number;
  /** For each installation, on the writes that GitHub counts as creating content. */
  contentLimits: WriteLimit[];
  /** How many of one person's commands are answered in an hour, in each installation. */
  answersPerHour: { writer: number; other: number };
  tokenLimits: TokenLimits;
  checks: CheckSettings;
}

/** What a worker gives every job. */
export interface Services {
  db: Db;
  app: GitHubApp;
  sandbox: Sandbox;
  /** Within `withRepository`, it is under that repository's daily budget. */
  model?: Model;
  /** Plans a discovery when `model` cannot. It is under no budget yet. */
  fallbackModel?: Model;
  settings: JobSettings;
  log: Logger;
}

export interface JobContext extends Services {
  /** After this attempt's failure, the job says that it gave up instead of trying again. */
  isLastAttempt: boolean;
  /** Throws if another worker may have taken the job over. */
  assertOwned(): void;
}

export interface RepositoryContext extends JobContext {
  ref: RepositoryRef;
  github: Repository;
  details: RepositoryDetails;
  cache: RepoCache;
}
