import type { Change, ChangedFile } from './change.ts';
import type { Config } from './config/schema.ts';
import type { Observation } from './finding.ts';
import type { CheckedHook, SyringeSettings } from './hooks.ts';
import type { LintRequest } from './linters.ts';
import type { Rule } from './rule.ts';

export interface CheckContext {
  config: Config;
  /** From the operator, never from a repository. */
  syringe?: SyringeSettings;
  lint?: LintRequest;
  /**
   * Inspects files one at a time, each under its own time cap. A file that throws, hangs or exhausts
   * memory is missing from the result and makes the check count as failed; the other files still count.
   * To get past such a file the check starts again in a new process, with the results so far, so they
   * must be plain data and `inspect` must leave no state behind that the check relies on.
   */
  eachFile<T>(files: readonly ChangedFile[], inspect: (file: ChangedFile) => T | Promise<T>): Promise<Map<string, T>>;
}

export interface CheckResult {
  observations: Observation[];
  /** One-line remarks for the report, such as what could not be checked and how to enable it. */
  notes?: string[];
  /** Secret values seen on the way. The engine masks them in everything that any check says. */
  secrets?: string[];
  /** What could not be done. The check then counts as failed, and its observations still count. */
  failures?: string[];
  /** The Syringe hooks that were checked. Absent where the change has nothing to do with hooks. */
  hooks?: CheckedHook[];
}

export interface Check {
  /** Stable: it is a key under `checks:` in the config. */
  id: string;
  summary: string;
  rules: readonly Rule[];
  /** Why the check does not apply. Looks at paths only, as it runs outside the sandbox. */
  skipReason(change: Pick<Change, 'files'>, config: Config): string | undefined;
  /** Runs in the sandbox. Import parsers here, not at the top: every command loads the registry. */
  run(change: Change, context: CheckContext): Promise<CheckResult>;
}
