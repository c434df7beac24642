import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { diskSource } from '../../adapters/git/disk-source.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { IssueStore } from '../../features/discover/store/issues.ts';
import { printable } from '../../render/escape.ts';
import { toJson } from '../../render/json.ts';
import { canAsk } from '../dialogue.ts';
import { findPlace, type Place } from '../issues/place.ts';
import type { DiscoverFlags } from './define.ts';

/** What every action of `discover` starts from. */
export interface Session {
  flags: DiscoverFlags;
  place: Place;
  files: Snapshot;
  store: IssueStore;
  mayAsk: boolean;
  /** Prints text as it comes. With `--format json` it prints nothing. */
  say(lines: readonly string[]): void;
  /** Prints the one document of `--format json`. */
  finish(document: object): void;
}

export async function openSession(flags: DiscoverFlags): Promise<Session> {
  const place = await findPlace(flags);
  const { git, root } = place;
  return {
    flags,
    place,
    files: git ? workTreeSnapshot(git) : new Snapshot(diskSource(root, () => walk(root, ''))),
    store: new IssueStore(root),
    mayAsk: canAsk() && !flags.yes,
    say: (lines) => void (flags.format === 'text' && process.stdout.write(printable(`${lines.join('\n')}\n`))),
    finish: (document) => void (flags.format === 'json' && process.stdout.write(toJson(document))),
  };
}

/** Outside a checkout nothing says what to ignore, so hidden folders and installed packages are left out. */
async function walk(root: string, folder: string): Promise<string[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true });
  const found: string[][] = [];
  for (const entry of entries) {
    if (entry.isFile()) found.push([folder + entry.name]);
    else if (entry.isDirectory() && !/^\.(?!github$)|^node_modules$/.test(entry.name))
      found.push(await walk(root, `${folder}${entry.name}/`));
  }
  return found.flat();
}
