import type { Change } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import type { Cap } from '../../core/coverage.ts';
import type { StoredFile } from '../../core/snapshot.ts';

export type Side = 'base' | 'head';

/** The plain-data part of a check's context. */
export type CheckInput = Omit<CheckContext, 'eachFile'>;

/** One file in one call of `eachFile`. */
export interface FileStep {
  step: string;
  path: string;
}

export type FileOutcome = { value: unknown; caps: Cap[] } | { failure: string };

export interface Task {
  checkId: string;
  change: Omit<Change, Side | 'isAuthorTrusted'>;
  input: CheckInput;
  /** Outcomes from earlier processes, by step. */
  finished: Map<string, FileOutcome>;
}

export type FileRequest =
  { kind: 'list'; side: Side } | { kind: 'read'; side: Side; paths: string[]; maxBytes: number } | { kind: 'trust' };
export type FileReply = string[] | Map<string, StoredFile> | boolean;

export type ToChild = { type: 'task'; task: Task } | { type: 'reply'; id: number; reply: FileReply };

export type ToParent =
  | { type: 'request'; id: number; request: FileRequest }
  | { type: 'progress'; finished?: FileStep & { outcome: FileOutcome }; started?: FileStep }
  | { type: 'done'; result: CheckResult & { caps: Cap[] } }
  | { type: 'error'; message: string };
