import type { Snapshot } from './snapshot.ts';

/** Lines count from 1, and both ends are included. */
export interface LineRange {
  line: number;
  endLine: number;
}

/** One run of changed lines, with no context. A side with no lines starts at the line before the gap. */
export interface Hunk {
  baseStart: number;
  baseCount: number;
  headStart: number;
  headCount: number;
}

/** Why a changed file is not reviewed. */
export type Exclusion =
  | 'binary'
  | 'generated'
  | 'vendored'
  | 'lock'
  | 'symlink'
  | 'submodule'
  | 'filtered'
  | 'ignored'
  | 'too-large'
  | 'too-many-files';

export interface ChangedFile {
  /** The path at the head, or at the base for a deleted file. */
  path: string;
  /** The path at the base. Absent for an added file. */
  basePath?: string;
  status: 'added' | 'modified' | 'renamed' | 'deleted';
  exclusion?: Exclusion;
  /** An exclusion that the change itself brings, by a path or a header. It holds only for a trusted author. */
  addedExclusion?: Exclusion;
  /** Whether it is text over the size limit. */
  isLarge?: boolean;
  /** Whether it is text within the limits. Generated, vendored and lock files can be. */
  readable: boolean;
  /** Whether git shows its lines as we count them. Not so for UTF-16, which git takes for binary. */
  plainDiff: boolean;
  /** From the decoded text, so a new encoding or line end alone is no change. Empty for a pure rename. */
  hunks: Hunk[];
}

export interface Change {
  /** Absent when everything counts as new. */
  baseSha?: string;
  /** Absent when the head is a work tree. */
  headSha?: string;
  files: ChangedFile[];
  base: Snapshot;
  head: Snapshot;
  /** Whether its author may take code out of review. It can cost a request, and defaults to yes. */
  isAuthorTrusted?(): Promise<boolean>;
}

export async function isTrusted(change: Pick<Change, 'isAuthorTrusted'>): Promise<boolean> {
  return (await change.isAuthorTrusted?.()) ?? true;
}

export function pathsOf(files: readonly ChangedFile[]): string[] {
  return files.map(({ path }) => path);
}

/** The files that exist at the head, are ours to review, and have changed lines. */
export function reviewedFiles(change: Pick<Change, 'files'>): ChangedFile[] {
  return change.files.filter((file) => !file.exclusion && file.status !== 'deleted' && file.hunks.length > 0);
}

export function touchesAddedLines(file: ChangedFile, range: LineRange): boolean {
  return file.hunks.some(
    (hunk) => hunk.headCount > 0 && range.line < hunk.headStart + hunk.headCount && range.endLine >= hunk.headStart,
  );
}
