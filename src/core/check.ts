import type * as z from 'zod';
import type { Change, ChangedFile } from './change.ts';
import type { Config } from './config/schema.ts';
import type { Coverage } from './coverage.ts';
import type { Diagnostic } from './finding.ts';
import type { Report, ReportSection } from './report.ts';
import type { RuleMeta } from './rule.ts';

export interface CheckContext<ConfigKeys = unknown, Settings = unknown> {
  config: Config & ConfigKeys;
  /** From the operator or the command line, never from a repository. */
  settings?: Settings;
  /**
   * Inspects files one at a time, each under its own time cap. A file that throws, hangs or exhausts
   * memory is missing from the result and makes the check count as failed; the other files still count.
   * To get past such a file the check starts again in a new process, with the results so far, so they
   * must be plain data and `inspect` must leave no state behind that the check relies on.
   */
  eachFile<T>(files: readonly ChangedFile[], inspect: (file: ChangedFile) => T | Promise<T>): Promise<Map<string, T>>;
}

export interface CheckResult<Fields = object> {
  diagnostics: Diagnostic[];
  /** What it read. A finding can become fixed only in a file that is listed as read. */
  coverage: Coverage;
  /** One-line remarks for the report, such as what could not be checked and how to enable it. */
  notes?: string[];
  /** Secret values seen on the way. The engine masks them in everything that any check says. */
  secrets?: string[];
  /** What could not be done. The check then counts as failed, and its diagnostics still count. */
  failures?: string[];
  /** Plain data that is stored with the report, for the check's `section`. */
  fields?: Fields;
}

export interface Check<ConfigKeys = unknown, Settings = unknown, Fields = object> {
  /** Stable: it is a key under `checks:` in the config. */
  id: string;
  summary: string;
  rules: readonly RuleMeta[];
  /** The keys that it adds to `.github/proofmark.yml`. */
  configKeys?: { [Key in keyof ConfigKeys]: z.ZodType<ConfigKeys[Key]> };
  readSettings?(env: NodeJS.ProcessEnv): Settings;
  /** Why the check does not apply. Looks at paths only, as it runs outside the sandbox. */
  skipReason(change: Pick<Change, 'files'>, config: Config): string | undefined;
  /** Whether one of its rules looks at a path at all. By default each looks at every file that the check reads. */
  appliesTo?(rule: string, path: string): boolean;
  /** Runs in the sandbox. Import parsers here, not at the top: every command loads the registry. */
  run(change: Change, context: CheckContext<ConfigKeys, Settings>): Promise<CheckResult<Fields>>;
  /** Its own part of a report. It is drawn whenever the report is shown, since findings can be dismissed later. */
  section?(report: Report & Partial<Fields>): ReportSection;
}
