import type { Snapshot } from '../../core/snapshot.ts';
import type { Proposal } from '../../review/fix/proposal.ts';
import type { Workspace } from '../workspace.ts';
import type { Action } from './action.ts';
import type { IssueStore } from './store/issues.ts';

export interface DiscoverOptions {
  action?: Action;
  yes?: boolean;
  priority?: number;
  perspectives?: string;
  preset?: string;
  scope?: string;
  external?: boolean;
  depth?: 'standard' | 'deep';
  maxIterations?: number;
  planOnly?: boolean;
  publish?: true;
  includeSecurity?: boolean;
  execute?: boolean;
  list?: boolean;
  show?: string;
  update?: string;
  status?: string;
}

export interface DiscoverUi {
  /** Whether there is somebody to answer questions. */
  isInteractive: boolean;
  ask(question: string): Promise<string>;
  pick<T extends string>(question: string, options: readonly T[]): Promise<T | undefined>;
  confirm(question: string, details: string): Promise<boolean>;
  approve(proposal: Proposal, head: Snapshot): Promise<boolean>;
  startProgress(title: string): { show(key: string, line: string): void; end(): void };
  /** Prints text as soon as it is known, unless the output is JSON. */
  write(text: string): void;
  warn(message: string): void;
}

/** What every action of `proofmark discover` works with. */
export interface Session extends Workspace {
  options: DiscoverOptions;
  ui: DiscoverUi;
  files: Snapshot;
  store: IssueStore;
  say(...lines: string[]): void;
}

export interface DiscoverResult {
  /** What `--format json` prints. */
  document: object;
  /** The steps, tasks and publications, any of which may have failed. */
  outcomes?: { status: string }[];
}
