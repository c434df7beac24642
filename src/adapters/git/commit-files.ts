import { withoutFilters } from './filters.ts';
import type { Git } from './run.ts';

const IDENTITY_VARIABLES = /^(?:GIT_(?:AUTHOR|COMMITTER)_(?:NAME|EMAIL)|EMAIL|SSH_AUTH_SOCK|GNUPGHOME|GPG_TTY)$/;

/** The paths that have staged, unstaged or untracked work. */
export async function uncommittedPaths(git: Git): Promise<Set<string>> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=dirty'];
  const rows = await git.fields(['status', ...flags], { config: await withoutFilters(git) });
  return new Set(rows.map((row) => row.slice(3)));
}

/** Commits these files as they are on disk, and nothing else that is staged. The repository's hooks do not run. */
export async function commitFiles(git: Git, paths: readonly string[], subject: string): Promise<void> {
  const env = Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) =>
      value && IDENTITY_VARIABLES.test(name) ? [[name, value]] : [],
    ),
  );
  const hasIdentity = await git.text(['var', 'GIT_COMMITTER_IDENT'], { env, okCodes: [128] });
  const config: Record<string, string> = hasIdentity
    ? {}
    : { 'user.name': 'Proofmark', 'user.email': 'proofmark@localhost' };
  await git.bytes(['commit', '--quiet', '--only', '--message', subject, '--', ...paths], { env, config });
}

/** The name under which the user's decisions are recorded. */
export async function userName(git: Git): Promise<string> {
  return (await git.text(['config', 'user.name'], { okCodes: [1] })) || 'the user';
}
