import type { Change } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import type { StoredFile } from '../../core/snapshot.ts';

export type Side = 'base' | 'head';

/** The plain-data part of a check's context. */
export type CheckInput = Omit<CheckContext, 'eachFile'>;

/** One file in one call of `eachFile`. */
export interface FileStep {
  step: string;
  path: string;
}

export type FileOutcome = { value: unknown } | { failure: string };

export interface Task {
  checkId: string;
  change: Omit<Change, Side>;
  input: CheckInput;
  /** Outcomes from earlier processes, by step. */
  finished: Map<string, FileOutcome>;
}

export type FileRequest = { side: Side } & ({ kind: 'list' } | { kind: 'read'; paths: string[]; maxBytes: number });
export type FileReply = string[] | Map<string, StoredFile>;

export type ToChild = { type: 'task'; task: Task } | { type: 'reply'; id: number; reply: FileReply };

export type ToParent =
  | { type: 'request'; id: number; request: FileRequest }
  | { type: 'progress'; finished?: FileStep & { outcome: FileOutcome }; started?: FileStep }
  | { type: 'done'; result: CheckResult }
  | { type: 'error'; message: string };
