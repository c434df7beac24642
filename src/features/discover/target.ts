import { posix } from 'node:path';
import { describeFiles } from '../../adapters/git/changed-files.ts';
import type { Change } from '../../core/change.ts';
import { pathClassifier } from '../../core/classify.ts';
import { chunks } from '../../core/collections.ts';
import { glob } from '../../core/config/values.ts';
import { UserError } from '../../core/errors.ts';
import { pathMatcher } from '../../core/globs.ts';
import { MAX_FILES } from '../../core/limits.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { plural, shorten } from '../../core/words.ts';

const MAX_SCANNED_FILES = 20_000;
const WORKFLOW_FOLDER = '.workflow/';

export interface Scope {
  /** Paths and globs. One can hold several, with commas. */
  patterns: readonly string[];
  /** The folder that they start from, relative to the top. */
  from?: string;
  ignore: readonly string[];
  /** Called once with the paths that will be read, so that they can be fetched in one request. */
  prefetch?(paths: string[]): Promise<unknown>;
}

/** The files in scope, as a change that adds them all. The rest of the project is there to be looked up. */
export async function readTarget(project: Snapshot, { patterns, from = '', ignore, prefetch }: Scope): Promise<Change> {
  const pattern = shorten(patterns.join(), 200);
  const head = filterSnapshot(project, (path) => !path.startsWith(WORKFLOW_FOLDER));
  const all = await head.paths();
  const matching = all.filter(scopeMatcher(patterns, from, all));
  if (matching.length === 0) throw new UserError(`No file matches "${pattern}".`);

  const classify = pathClassifier(ignore, (await head.text('.gitattributes')) ?? '');
  const paths = matching.filter((path) => !classify(path));
  if (paths.length > MAX_SCANNED_FILES) {
    const limit = plural(MAX_SCANNED_FILES, 'file');
    throw new UserError(`"${pattern}" matches ${plural(paths.length, 'file')}, and one run takes ${limit}. Narrow it.`);
  }
  await prefetch?.(paths);
  const change: Change = { files: [], base: new Snapshot(NO_FILES), head };
  for (const batch of chunks(paths, MAX_FILES)) {
    const entries = batch.map((path) => ({ head: { path, mode: '100644', oid: path } }));
    // The head is passed as the base too, because `.gitattributes` is read from the base.
    change.files.push(...(await describeFiles(entries, { base: head, head }, { ignore })));
  }
  if (!change.files.some(({ readable, exclusion }) => readable && !exclusion)) {
    throw new UserError(
      `No file that matches "${pattern}" can be scanned: all are ignored, generated, vendored, filtered, binary or too large.`,
    );
  }
  return change;
}

/** The same files, of which only some are listed. */
export function filterSnapshot(files: Snapshot, keeps: (path: string) => boolean): Snapshot {
  return new Snapshot({
    list: async () => (await files.paths()).filter(keeps),
    read: (paths, maxBytes) => files.files(paths, maxBytes),
  });
}

/** A name that exists is taken as it is, so that `app/[id]` or a comma in a name needs no escaping. */
function scopeMatcher(patterns: readonly string[], from: string, all: readonly string[]): (path: string) => boolean {
  const fromTop = (typed: string): string => posix.join(from, typed.replaceAll('\\', '/')).replace(/\/$/, '');
  const names = new Set(all.flatMap(withFolders));
  const exists = (typed: string): boolean => names.has(fromTop(typed));
  const parts = patterns
    .flatMap((pattern) => (exists(pattern) ? pattern : pattern.split(/,(?![^{]*})/).map((part) => part.trim())))
    .filter(Boolean);

  const matcherOf = (wanted: string[]): ((path: string) => boolean) => {
    const named = new Set(wanted.filter(exists).map(fromTop));
    const globs = wanted
      .filter((typed) => !exists(typed))
      .map((typed) => {
        if (!glob.safeParse(typed).success)
          throw new UserError(`"${shorten(typed, 100)}" is too long, or has too many wildcards.`);
        return `/${fromTop(/^[^/]*[*?][^/]*$/.test(typed) ? `**/${typed}` : typed)}`;
      });
    const matchesGlob = pathMatcher(globs);
    return (path) => withFolders(path).some((name) => named.has(name)) || matchesGlob(path);
  };
  const isExclusion = (part: string): boolean => part.startsWith('!') && !exists(part);
  const included = matcherOf(parts.filter((part) => !isExclusion(part)));
  const excluded = matcherOf(parts.filter(isExclusion).map((part) => part.slice(1)));
  return (path) => included(path) && !excluded(path);
}

/** A path, and each folder above it up to `.`. */
function withFolders(path: string): string[] {
  return path === '.' ? [path] : [path, ...withFolders(posix.dirname(path))];
}
