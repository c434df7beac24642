import { posix } from 'node:path';
import { groupBy } from '../../core/collections.ts';
import { fileName } from '../../core/paths.ts';

/** The top folder is the empty string, and is its own parent. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** `folder` and those above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  const folders = [folder];
  for (let current = folder; current !== ''; folders.push(current)) current = parentOf(current);
  return folders;
}

export function joinPath(folder: string, path: string): string {
  return folder ? `${folder}/${path}` : path;
}

/** Undefined if the path leaves the tree. */
export function resolvePath(folder: string, relative: string): string | undefined {
  const path = posix.join(folder || '.', relative).replace(/\/$/, '');
  if (path === '..' || path.startsWith('../')) return undefined;
  return path === '.' ? '' : path;
}

/** The paths of one side of a change, for questions that need no content. */
export class Tree {
  readonly paths: readonly string[];
  readonly #files: Set<string>;
  readonly #folders = new Set(['']);
  #byName: Map<string, string[]> | undefined;
  #byLowerCase: Map<string, string> | undefined;

  constructor(paths: readonly string[]) {
    this.paths = paths;
    this.#files = new Set(paths);
    for (const path of paths) {
      for (let folder = parentOf(path); !this.#folders.has(folder); folder = parentOf(folder))
        this.#folders.add(folder);
    }
  }

  hasFile(path: string): boolean {
    return this.#files.has(path);
  }

  hasFolder(path: string): boolean {
    return this.#folders.has(path);
  }

  has(path: string): boolean {
    return this.hasFile(path) || this.hasFolder(path);
  }

  /** Also true for whatever lies behind a symlink, in a submodule or in a folder that was not listed. */
  mayHave(path: string): boolean {
    return this.has(path) || ancestorsOf(path).some((folder) => this.hasFile(folder));
  }

  inOtherCase(path: string): string | undefined {
    this.#byLowerCase ??= new Map([...this.#folders, ...this.paths].map((known) => [known.toLowerCase(), known]));
    return this.#byLowerCase.get(path.toLowerCase());
  }

  endingWith(tail: string): string[] {
    this.#byName ??= groupBy(this.paths, fileName);
    return (this.#byName.get(fileName(tail)) ?? []).filter((path) => path === tail || path.endsWith(`/${tail}`));
  }
}
