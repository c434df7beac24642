import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { chooseRange, type RangeFlags } from '../../adapters/git/local-range.ts';
import type { Git } from '../../adapters/git/run.ts';
import { openCheckout, readWorkTreeChange } from '../../adapters/git/work-tree.ts';
import type { Change } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { loadLocalConfig } from './config.ts';

export interface LocalChange {
  git: Git;
  config: Config;
  change: Change;
  /** The flags that chose it. */
  flags: RangeFlags & { config?: string };
  /** One line that says what was chosen, or that nothing changed. */
  heading: string;
}

/** The change that the range flags select in the current checkout. `unread` adds to the config's `ignore`. */
export async function loadLocalChange(
  flags: RangeFlags & { config?: string; depth?: Config['depth'] },
  unread: readonly string[] = [],
): Promise<LocalChange> {
  const git = await openCheckout(process.cwd());
  const [written, range] = await Promise.all([loadLocalConfig(git.dir, flags.config), chooseRange(git, flags)]);
  const config = { ...written, depth: flags.depth ?? written.depth };
  if (!range) {
    const empty = new Snapshot(NO_FILES);
    return { git, config, flags, change: { files: [], base: empty, head: empty }, heading: 'Nothing changed.' };
  }
  const { baseSha, headSha, label } = range;
  const ignore = [...unread, ...config.ignore];
  const change = headSha
    ? await readCommitChange({ git }, { baseSha, headSha }, ignore)
    : await readWorkTreeChange(git, baseSha, ignore);
  return {
    git,
    config,
    flags,
    change,
    heading: change.files.length > 0 ? `Reviewing ${label}` : `Nothing changed: ${label}.`,
  };
}
