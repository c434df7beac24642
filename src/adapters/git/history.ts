import type { Git } from './run.ts';

export interface PastCommit {
  /** The name and the address. */
  author: string;
  subject: string;
  coAuthors: string;
  paths: string[];
}

/** This many commits are enough to score a file, and bound the time in a large repository. */
const RECENT_COMMITS = 2000;

/** The commits that led to `sha`. It needs trees only, so a blobless cache fetches nothing. */
export async function readHistory(git: Git, sha: string): Promise<PastCommit[]> {
  // No path starts with a slash, so that marks where a commit begins.
  const format = '--format=/%an <%ae>%x00%s%x00%(trailers:key=Co-authored-by,valueonly,separator=%x2C)';
  const flags = ['-z', '--name-only', '--no-merges', '--no-renames', '--no-relative', '--no-show-signature', '--root'];
  const fields = await git.fields(['log', `-${RECENT_COMMITS}`, ...flags, format, sha, '--'], {
    config: { 'log.mailmap': 'false' },
  });
  const commits: PastCommit[] = [];
  for (let index = 0; index < fields.length; index++) {
    const field = (fields[index] ?? '').replace(/^\n/, '');
    if (!field.startsWith('/')) commits.at(-1)?.paths.push(field);
    else
      commits.push({
        author: field.slice(1),
        subject: fields[++index] ?? '',
        coAuthors: fields[++index] ?? '',
        paths: [],
      });
  }
  return commits;
}

const MAX_MESSAGES = 20;

/** The messages of the last commits between the two, oldest first and without merges. */
export async function readCommitMessages(git: Git, baseSha: string | undefined, head: string): Promise<string[]> {
  if (!baseSha) return [];
  const flags = ['-z', '--reverse', '--no-merges', '--no-show-signature', '--encoding=UTF-8', '--format=%B'];
  return git.fields(['log', `-${MAX_MESSAGES}`, ...flags, `${baseSha}..${head}`, '--']);
}
