// A clean filter, such as git-crypt's or Git LFS's, rewrites a file on its way into a commit.
// What is on disk is then not what is committed, and may be the plain text of a secret.

import { join, relative } from 'node:path';
import type { Git } from './run.ts';

const filtersByCheckout = new WeakMap<Git, Promise<string[]>>();

/** Those of `paths` that git would pass through a clean filter. Each path must lie inside the checkout. */
export async function filteredPaths(git: Git, paths: readonly string[]): Promise<Set<string>> {
  const filters = await cleanFilters(git);
  if (filters.length === 0 || paths.length === 0) return new Set();
  const input = paths.map((path) => `${relative(git.dir, join(git.dir, path))}\0`).join('');
  // Each answer has three fields: the path, the attribute and its value.
  const fields = await git.fields(['check-attr', '-z', '--stdin', 'filter'], { input });
  return new Set(paths.filter((_, index) => filters.includes(fields[3 * index + 2] ?? '')));
}

/**
 * Config that keeps `git status` and `git diff` from running a filter, which may be a script of the change under review.
 * A filtered file whose timestamp has changed then counts as edited. Never use it for a command that stores a file.
 */
export async function withoutFilters(git: Git): Promise<Record<string, string>> {
  const entries = (await cleanFilters(git)).flatMap((name) => [
    [`filter.${name}.clean`, ''],
    [`filter.${name}.process`, ''],
    [`filter.${name}.required`, 'false'],
  ]);
  return Object.fromEntries(entries);
}

/** A filter that `.gitattributes` names and no config defines is not among these: git commits its files as they are. */
function cleanFilters(git: Git): Promise<string[]> {
  const filters = filtersByCheckout.get(git) ?? readCleanFilters(git);
  filtersByCheckout.set(git, filters);
  return filters;
}

async function readCleanFilters(git: Git): Promise<string[]> {
  const pattern = '^filter\\..+\\.(clean|process)$';
  const keys = await git.fields(['config', '-z', '--name-only', '--get-regexp', pattern], { okCodes: [1] });
  return [...new Set(keys.map((key) => key.slice('filter.'.length, key.lastIndexOf('.'))))];
}
