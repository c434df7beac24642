import { readdirSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { hasCode, messageOf, UserError } from '../../core/errors.ts';
import type { FileSource } from '../../core/snapshot.ts';
import { diskSource } from './disk-source.ts';

export interface FolderListing {
  /** Files, symlinks, and the folders that were not entered, which stand as a submodule does in git. */
  paths: string[];
  symlinks: Set<string>;
  /** Why a symlink leads nowhere, by its path. */
  brokenLinks: Map<string, string>;
  /** Folders that we may not read. */
  refused: string[];
}

const MAX_ENTRIES = 1_000_000;
const NOT_ENTERED = new Set(
  '.git .hg .svn node_modules .venv venv __pycache__ site-packages .next .cache .tox'.split(' '),
);

/**
 * Lists a folder without git, following no symlink. With `only`, no other folder at the top is entered.
 * `root` is a real path. Synchronous calls are several times quicker here, and a command has nothing else to do.
 */
export function listFolder(root: string, only?: string): FolderListing {
  const listing: FolderListing = { paths: [], symlinks: new Set(), brokenLinks: new Map(), refused: [] };
  const pending = [''];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    try {
      for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
        const path = folder ? `${folder}/${entry.name}` : entry.name;
        const isEntered = !NOT_ENTERED.has(entry.name) && (folder !== '' || only === undefined || entry.name === only);
        if (entry.isDirectory() && isEntered) pending.push(path);
        else listing.paths.push(path);
        if (!entry.isSymbolicLink()) continue;
        listing.symlinks.add(path);
        const fault = whyBroken(join(root, path));
        if (fault) listing.brokenLinks.set(path, fault);
      }
    } catch (error) {
      if (folder === '' || folder === only)
        throw new UserError(`Cannot read ${join(root, folder)}: ${messageOf(error)}`);
      listing.paths.push(folder);
      listing.refused.push(folder);
    }
    if (listing.paths.length > MAX_ENTRIES)
      throw new UserError(`${root} holds over a million files. Name a folder within it.`);
  }
  listing.paths.sort();
  return listing;
}

function whyBroken(path: string): string | undefined {
  try {
    return path.startsWith(join(realpathSync.native(path), sep)) ? 'it is a symlink loop' : undefined;
  } catch (error) {
    if (hasCode(error, 'ELOOP')) return 'it is a symlink loop';
    return hasCode(error, 'ENOENT', 'ENOTDIR') ? 'it is a symlink to nothing' : undefined;
  }
}

/** The files of a listing, and no others. */
export function listedSource(root: string, { paths }: FolderListing): FileSource {
  const listed = new Set(paths);
  const { list, read } = diskSource(root, async () => paths);
  return {
    list,
    read: (wanted, maxBytes) =>
      read(
        wanted.filter((path) => listed.has(path)),
        maxBytes,
      ),
  };
}
