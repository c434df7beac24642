import { existsSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, sep } from 'node:path';
import { listedSource, listFolder } from '../../adapters/git/folder-listing.ts';
import { findSubjects } from '../../checks/agents/declared.ts';
import { isClientFolder, SKIPPED_FOLDER, type Subject } from '../../checks/agents/discover.ts';
import { Tree } from '../../checks/agents/tree.ts';
import type { Change, ChangedFile } from '../../core/change.ts';
import { pathClassifier } from '../../core/classify.ts';
import { hasCode, UserError } from '../../core/errors.ts';
import { MAX_FILE_BYTES } from '../../core/limits.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { CONFIG_PATHS } from '../../review/config/location.ts';

/** What `lint` was pointed at, within the project that tells which client its files are for. */
export interface LintTarget {
  root: string;
  /** The file or folder to report on, from `root`. Empty for all of it. */
  path: string;
  /** What the report's paths start from: `path`, or its folder if it is a file. */
  folder: string;
  /** The one folder of `root` to enter, where `root` is no project but just the place that holds it. */
  only?: string;
}

const COMPONENT_FOLDER = /^(?:skills|agents|commands|prompts|hooks|docs|\.claude-plugin)$/;

export function findTarget(given: string): LintTarget {
  let real: string;
  try {
    real = realpathSync.native(given);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP')) throw new UserError(`There is no file or folder ${given}.`);
    throw error;
  }
  const start = statSync(real).isDirectory() ? real : dirname(real);
  const from = (root: string, path: string): string => relative(root, path).split(sep).join('/');
  const target = (root: string, only?: string): LintTarget => ({
    root,
    path: from(root, real),
    folder: from(root, start),
    only,
  });

  // From further up, a fixture or a vendored copy would be passed over.
  const isPassedOver = pathClassifier([], '');
  const upwards = [start];
  for (let above = dirname(start); above !== upwards.at(-1); above = dirname(above)) {
    const inner = `${from(above, start)}/file`;
    if (SKIPPED_FOLDER.test(inner) || isPassedOver(inner)) break;
    upwards.push(above);
  }
  const holding = (names: readonly string[]): string | undefined =>
    upwards.find(
      (folder) => (folder === start || folder !== homedir()) && names.some((name) => existsSync(join(folder, name))),
    );
  const project = holding(['.git', ...CONFIG_PATHS]) ?? holding(['.claude-plugin']);
  if (project && !isClientFolder(basename(project))) return target(project);

  const client = upwards.find((folder) => isClientFolder(basename(folder)));
  const isComponent = COMPONENT_FOLDER.test(basename(start)) || existsSync(join(start, 'SKILL.md'));
  const holder = client ?? (isComponent ? start : undefined);
  return holder ? target(dirname(holder), basename(holder)) : target(start);
}

export interface LintInput {
  change: Change;
  subjects: Subject[];
  brokenLinks: Map<string, string>;
  notes: string[];
}

/** The target's agent files, as a change in which each of them is new. */
export async function readTarget(target: LintTarget, ignore: readonly string[]): Promise<LintInput> {
  const listing = listFolder(target.root, target.only);
  const head = new Snapshot(listedSource(target.root, listing));
  const classify = pathClassifier(ignore, '');
  const isWanted = (path: string): boolean =>
    (!target.path || path === target.path || path.startsWith(`${target.path}/`)) &&
    !classify(path) &&
    !SKIPPED_FOLDER.test(path);

  const subjects = (await findSubjects(new Tree(listing.paths), head)).filter(({ path }) => isWanted(path));
  const brokenLinks = new Map([...listing.brokenLinks].filter(([path]) => isWanted(path)));
  // Skills are often linked into place. They are not followed, and the report says so.
  const linked = [...listing.symlinks].filter(
    (path) => /(?:^|\/)(?:skills|agents|commands)(?:\/[^/]+)?$/.test(path) && isWanted(path),
  );
  const files = [...new Set([...subjects.map(({ path }) => path), ...brokenLinks.keys(), ...linked])].map(
    (path): ChangedFile => {
      const isLink = listing.symlinks.has(path);
      const isTooLarge =
        !isLink && (statSync(join(target.root, path), { throwIfNoEntry: false })?.size ?? 0) > MAX_FILE_BYTES;
      const exclusion = isLink ? 'symlink' : isTooLarge ? 'too-large' : undefined;
      // No file has more lines than bytes.
      const hunks = exclusion ? [] : [{ baseStart: 0, baseCount: 0, headStart: 1, headCount: MAX_FILE_BYTES }];
      return { path, status: 'added', exclusion, readable: !exclusion, plainDiff: false, hunks };
    },
  );
  const notes = listing.refused
    .filter(isWanted)
    .map((path) => `The folder \`${path}\` could not be read, and was not linted.`);
  return { change: { files, base: new Snapshot(NO_FILES), head }, subjects, brokenLinks, notes };
}
