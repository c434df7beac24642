import type { Config } from '../../core/config/schema.ts';
import { pathMatcher } from '../../core/globs.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import type { LintConfig } from './config.ts';
import { findSubjects } from './declared.ts';
import type { Subject } from './discover.ts';
import type { Project } from './file.ts';
import { parentOf, Tree, upwardsFrom } from './tree.ts';

const MAX_IGNORE_FILES = 500;
const MAX_IGNORE_PATTERNS = 2000;

export interface OpenProject extends Project {
  subjects: Subject[];
}

export async function openProject(snapshot: Snapshot, config: Config & LintConfig): Promise<OpenProject> {
  const tree = new Tree(await snapshot.paths());
  const subjects = await findSubjects(tree, snapshot);
  const isIgnored = subjects.length > 0 ? await gitIgnores(tree, snapshot) : () => false;
  return {
    tree,
    snapshot,
    config,
    subjects,
    hasAgentFiles: subjects.some(({ kind, scope }) => kind === 'skill' || (kind !== 'doc' && scope !== 'loose')),
    lacks: (path) => !tree.mayHave(path) && !isIgnored(path),
  };
}

/** What git ignores is built or private, so a reference to it may well hold. */
async function gitIgnores(tree: Tree, snapshot: Snapshot): Promise<(path: string) => boolean> {
  const texts = new Map<string, string>();
  const paths = tree.endingWith('.gitignore').sort((a, b) => a.length - b.length);
  for await (const [path, text] of snapshot.texts(paths.slice(0, MAX_IGNORE_FILES))) texts.set(parentOf(path), text);

  const matchers = new Map<string, (path: string) => boolean>();
  const matcherAt = (folder: string): ((path: string) => boolean) => {
    const matcher = matchers.get(folder) ?? pathMatcher(patternsIn(texts.get(folder) ?? ''));
    matchers.set(folder, matcher);
    return matcher;
  };
  return (path) =>
    upwardsFrom(parentOf(path)).some(
      (folder) => texts.has(folder) && matcherAt(folder)(path.slice(folder ? folder.length + 1 : 0)),
    );
}

/** Matching backtracks once for each star, and these patterns are anybody's. */
function patternsIn(text: string): string[] {
  const isUsable = (line: string): boolean => /^[^#]/.test(line) && line.length <= 200 && line.split(/\*+/).length <= 4;
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(isUsable)
    .slice(0, MAX_IGNORE_PATTERNS);
}
