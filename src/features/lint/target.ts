import { existsSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, sep } from 'node:path';
import { listedSource, listFolder } from '../../adapters/git/folder-listing.ts';
import { findAgentFiles } from '../../checks/agents/declared.ts';
import { type FileInfo, isClientFolder, SKIPPED_FOLDER } from '../../checks/agents/discover.ts';
import { Tree } from '../../checks/agents/tree.ts';
import type { Change, ChangedFile } from '../../core/change.ts';
import { pathClassifier } from '../../core/classify.ts';
import { hasCode, UserError } from '../../core/errors.ts';
import { MAX_FILE_BYTES } from '../../core/limits.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { CONFIG_PATHS } from '../../review/config/location.ts';

/** The path given to `lint`, and the project around it, which decides which client its files are for. */
export interface LintTarget {
  root: string;
  /** The file or folder to report on, from `root`. Empty for all of it. */
  path: string;
  /** What the report's paths start from: `path`, or its folder if it is a file. */
  folder: string;
  /** The only folder of `root` to list. It is set where `root` is not a project, but only that folder's parent. */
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

  // The search for the root stops below any folder from which the target would be excluded as a fixture or as vendored.
  const isExcluded = pathClassifier([], '');
  const ancestors = [start];
  for (let above = dirname(start); above !== ancestors.at(-1); above = dirname(above)) {
    const inner = `${from(above, start)}/file`;
    if (SKIPPED_FOLDER.test(inner) || isExcluded(inner)) break;
    ancestors.push(above);
  }
  const nearestWith = (names: readonly string[]): string | undefined =>
    ancestors.find(
      (folder) => (folder === start || folder !== homedir()) && names.some((name) => existsSync(join(folder, name))),
    );
  const project = nearestWith(['.git', ...CONFIG_PATHS]) ?? nearestWith(['.claude-plugin']);
  if (project && !isClientFolder(basename(project))) return target(project);

  const client = ancestors.find((folder) => isClientFolder(basename(folder)));
  const isComponent = COMPONENT_FOLDER.test(basename(start)) || existsSync(join(start, 'SKILL.md'));
  const container = client ?? (isComponent ? start : undefined);
  return container ? target(dirname(container), basename(container)) : target(start);
}

interface LintInput {
  change: Change;
  agentFiles: FileInfo[];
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

  const agentFiles = (await findAgentFiles(new Tree(listing.paths), head)).filter(({ path }) => isWanted(path));
  const brokenLinks = new Map([...listing.brokenLinks].filter(([path]) => isWanted(path)));
  // Skills are often linked into place. They are not followed, and the report says so.
  const linked = [...listing.symlinks].filter(
    (path) => /(?:^|\/)(?:skills|agents|commands)(?:\/[^/]+)?$/.test(path) && isWanted(path),
  );
  const paths = new Set([...agentFiles.map(({ path }) => path), ...brokenLinks.keys(), ...linked]);
  const files = [...paths].map((path): ChangedFile => {
    const isLink = listing.symlinks.has(path);
    const size = isLink ? 0 : (statSync(join(target.root, path), { throwIfNoEntry: false })?.size ?? 0);
    const exclusion = isLink ? 'symlink' : size > MAX_FILE_BYTES ? 'too-large' : undefined;
    // The hunk covers the whole file, since a file cannot have more lines than bytes.
    const hunks = exclusion ? [] : [{ baseStart: 0, baseCount: 0, headStart: 1, headCount: MAX_FILE_BYTES }];
    return { path, status: 'added', exclusion, readable: !exclusion, plainDiff: false, hunks };
  });
  const notes = listing.refused
    .filter(isWanted)
    .map((path) => `The folder \`${path}\` could not be read, and was not linted.`);
  return { change: { files, base: new Snapshot(NO_FILES), head }, agentFiles, brokenLinks, notes };
}
