import ignore, { type Ignore } from 'ignore';
import type { Config } from '../../core/config/schema.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import type { LintConfig } from './config.ts';
import { findAgentFiles } from './declared.ts';
import type { FileInfo } from './discover.ts';
import { ancestorsOf, parentOf, Tree } from './tree.ts';

const MAX_IGNORE_FILES = 500;
const MAX_IGNORE_PATTERNS = 2000;
const IGNORE_OPTIONS = { ignoreCase: false, allowRelativePaths: true };

/** One side of a change, as the rules see it. */
export interface Project {
  tree: Tree;
  snapshot: Snapshot;
  config: Config & LintConfig;
  agentFiles: FileInfo[];
  /** Whether there are agent files other than docs. If not, the style of the docs is not checked. */
  hasAgentFiles: boolean;
  /** Whether a path is certainly missing: it is not listed, not behind a symlink or submodule, and not ignored by git. */
  isMissing(path: string): boolean;
}

export async function openProject(snapshot: Snapshot, config: Config & LintConfig): Promise<Project> {
  const tree = new Tree(await snapshot.paths());
  const agentFiles = await findAgentFiles(tree, snapshot);
  const isIgnored = agentFiles.length > 0 ? await gitIgnores(tree, snapshot) : () => false;
  return {
    tree,
    snapshot,
    config,
    agentFiles,
    hasAgentFiles: agentFiles.some(({ kind, scope }) => kind === 'skill' || (kind !== 'doc' && scope !== 'loose')),
    isMissing: (path) => !tree.mayHave(path) && !isIgnored(path),
  };
}

/** Ignored files are generated or private, so a reference to one may be valid although it is not in the tree. */
async function gitIgnores(tree: Tree, snapshot: Snapshot): Promise<(path: string) => boolean> {
  const texts = new Map<string, string>();
  const paths = tree.endingWith('.gitignore').sort((a, b) => a.length - b.length);
  for await (const [path, text] of snapshot.texts(paths.slice(0, MAX_IGNORE_FILES))) texts.set(parentOf(path), text);

  const matchers = new Map<string, Ignore>();
  const isIgnoredIn = (folder: string, path: string): boolean => {
    const matcher = matchers.get(folder) ?? ignore(IGNORE_OPTIONS).add(patternsIn(texts.get(folder) ?? ''));
    matchers.set(folder, matcher);
    // A missing path may be meant as a file or as a folder.
    return path !== '' && (matcher.ignores(path) || matcher.ignores(`${path}/`));
  };
  return (path) =>
    ancestorsOf(parentOf(path)).some(
      (folder) => texts.has(folder) && isIgnoredIn(folder, path.slice(folder ? folder.length + 1 : 0)),
    );
}

/** Skips long patterns and those with many stars, because they are untrusted and each star adds backtracking. */
function patternsIn(text: string): string[] {
  const isUsable = (line: string): boolean => /^[^#]/.test(line) && line.length <= 200 && line.split(/\*+/).length <= 4;
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter(isUsable).slice(0, MAX_IGNORE_PATTERNS);
}
