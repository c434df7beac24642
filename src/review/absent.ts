// What becomes of a finding that a later review does not repeat. It is fixed only if its check has read its code
// again, or if that code is gone.

import { CHECKS } from '../checks/registry.ts';
import type { Change, ChangedFile, Exclusion } from '../core/change.ts';
import { isTrusted, pathsOf } from '../core/change.ts';
import { isSource } from '../core/classify.ts';
import type { Config } from '../core/config/schema.ts';
import type { FileStatus } from '../core/coverage.ts';
import type { FindingStatus, StoredFinding } from '../core/finding.ts';
import type { Report } from '../core/report.ts';
import { fileStatusIn } from '../core/report.ts';
import { knownRules } from './config/schema.ts';
import { LineSearch } from './line-search.ts';

export interface LaterReview {
  report: Report;
  change: Change;
  config: Config;
  /** The branch that the pull request targets now. */
  base?: string;
}

type Update = Partial<StoredFinding>;

const HOLDS_NO_CODE: readonly (Exclusion | undefined)[] = ['lock', 'symlink', 'submodule'];

export async function judgeAbsent(findings: readonly StoredFinding[], review: LaterReview): Promise<StoredFinding[]> {
  const judge = new AbsenceJudge(
    findings.filter(({ present }) => present),
    review,
  );
  const judged: StoredFinding[] = [];
  for (const finding of findings)
    judged.push(finding.present ? { ...finding, ...(await judge.updateOf(finding)) } : finding);
  return judged;
}

class AbsenceJudge {
  readonly #review: LaterReview;
  readonly #head: LineSearch;
  readonly #base: LineSearch;
  readonly #statuses = new Map<string, (path: string) => FileStatus>();
  /** The files that exist at the head, and whose content the change may have altered. */
  readonly #edited: ChangedFile[];

  constructor(findings: readonly StoredFinding[], review: LaterReview) {
    const { head, base, files } = review.change;
    this.#review = review;
    this.#head = new LineSearch(head, findings);
    this.#base = new LineSearch(base, findings);
    this.#edited = files.filter(
      ({ status, hunks, exclusion }) => status !== 'deleted' && (hunks.length > 0 || exclusion),
    );
  }

  async updateOf(finding: StoredFinding): Promise<Update> {
    const close = (status: FindingStatus, reason?: string): Update =>
      finding.status === 'dismissed' ? { present: false } : { present: false, status, reason };
    if (this.#hasFailed(finding.check)) return {};
    if (this.#isSwitchedOff(finding)) return close('suppressed', 'The config no longer asks for it.');

    // A fix belongs to the lines for which it was made.
    const keep = (location: Update, why: string): Update => ({
      ...location,
      unread: true,
      fix: undefined,
      reason: finding.status === 'open' ? why : finding.reason,
    });
    const unread = await this.#findUnread(finding);
    if (unread) return keep(unread, 'Its code is still there, and was not checked again.');
    const inherited = await this.#findInNewBase(finding);
    if (!inherited) return close('fixed');
    // Check runs belong to commits, so a stranger could take this pass back to the old base.
    const why = 'The new base has this code too.';
    return (await isTrusted(this.#review.change)) ? close('suppressed', why) : keep(inherited, why);
  }

  #hasFailed(check: string): boolean {
    return this.#review.report.checks.some(({ id, status }) => id === check && status === 'failed');
  }

  /** The defaults that stand in for an invalid config say nothing about what the maintainers want. */
  #isSwitchedOff({ check, rule, file, unread }: StoredFinding): boolean {
    const { config, report } = this.#review;
    if (this.#hasFailed('config')) return false;
    // Code that the change itself moved into an ignored folder was not ignored by anybody's choice.
    const isIgnored = !unread && report.notReviewed.some((entry) => entry.file === file && entry.reason === 'ignored');
    return (
      isIgnored || config.checks[check] === false || config.rules[rule] === 'off' || !knownRules(config).includes(rule)
    );
  }

  /** Where the finding's code still stands in a file that its rule did not read. */
  async #findUnread(finding: StoredFinding): Promise<Update | undefined> {
    const { check, rule, file } = finding;
    const { report, change } = this.#review;
    const statusOf = this.#statuses.get(check) ?? fileStatusIn(report, check);
    this.#statuses.set(check, statusOf);
    const { caps = [] } = report.checks.find(({ id }) => id === check) ?? {};
    const isInDoubt = this.#hasFailed('config') || caps.some((cap) => `${rule}/`.startsWith(`${cap.rule}/`));
    const hasMoved = finding.unread || !(await change.head.files([file])).has(file);
    const appliesTo = CHECKS.find(({ id }) => id === check)?.appliesTo ?? (() => true);

    const unread = this.#edited.filter(({ path, exclusion }) => {
      if (HOLDS_NO_CODE.includes(exclusion) && path !== file) return false;
      const status = statusOf(path) === 'read' && !appliesTo(rule, path) ? 'other-kind' : statusOf(path);
      // A test or a document may quote the line, so files of another kind count only if the finding's own is gone.
      if (status === 'other-kind') return hasMoved || (isInDoubt && path === file);
      return status !== 'read' || (isInDoubt && (hasMoved || path === file));
    });
    // Without a hash, or in a file too large to search, nothing shows that the code is gone.
    const mayHoldIt = ({ path, isLarge }: ChangedFile): boolean =>
      path === file ? !finding.lineHash || !!isLarge : hasMoved && !!isLarge && isSource(path);
    if (unread.some(mayHoldIt)) return {};
    return this.#head.find(finding, pathsOf(unread));
  }

  /** After a retarget, the finding's code can be in the base, where no check reports it. */
  async #findInNewBase(finding: StoredFinding): Promise<Update | undefined> {
    const { change, base } = this.#review;
    if (!finding.base || !base || finding.base === base) return undefined;
    const basePaths = change.files.flatMap(({ basePath }) => basePath ?? []);
    if (!(await this.#base.find(finding, [finding.file, ...basePaths]))) return undefined;
    const headPaths = pathsOf(change.files.filter(({ status }) => status !== 'deleted'));
    return this.#head.find(finding, [finding.file, ...headPaths]);
  }
}
