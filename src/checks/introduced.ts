import { type Change, type ChangedFile, pathsOf, touchesAddedLines } from '../core/change.ts';
import type { CheckContext } from '../core/check.ts';
import { groupBy } from '../core/collections.ts';
import { type Diagnostic, identityOf } from '../core/finding.ts';

/** Finds the faults in one version of a file. `path` is the path at the head, for both versions. */
export type Inspect = (text: string, path: string) => Diagnostic[] | Promise<Diagnostic[]>;

/**
 * What `inspect` finds in `files` at the head and did not find at the base. So moved, renamed and
 * re-indented code is not new, while an old line that the change made dangerous is.
 *
 * Include deleted files in `files`: code may have moved out of them.
 */
export async function findIntroduced(
  change: Change,
  context: CheckContext,
  files: readonly ChangedFile[],
  inspect: Inspect,
): Promise<Diagnostic[]> {
  const identified = async (text: string | undefined, path: string) => {
    const diagnostics = text ? await inspect(text, path) : [];
    const lines = (diagnostics.length > 0 && text?.split('\n')) || [];
    return diagnostics.map((diagnostic) => ({ identity: identityOf(diagnostic, lines), diagnostic }));
  };
  const atBase = async ({ basePath, path }: ChangedFile) => {
    const found = await identified(basePath && (await change.base.text(basePath)), path);
    return found.map(({ identity }) => ({ identity }));
  };
  const keyOf = ({ identity }: { identity: string }): string => identity;

  const changed = files.filter((file) => file.readable && file.hunks.length > 0);
  const present = changed.filter((file) => file.status !== 'deleted');
  const compared = await context.eachFile(present, async (file) => {
    const head = await identified(await change.head.text(file.path), file.path);
    if (head.length === 0) return undefined;
    // Of two equal faults, the one on an untouched line is the old one.
    head.sort((a, b) => Number(touchesAddedLines(file, a.diagnostic)) - Number(touchesAddedLines(file, b.diagnostic)));
    const base = await atBase(file);
    return { added: subtract(head, base, keyOf), removed: subtract(base, head, keyOf) };
  });
  const added = [...compared.values()].flatMap((comparison) => comparison?.added ?? []);
  if (added.length === 0) return [];

  // The base of the other files is read only now, to see whether the code moved here from one of them.
  const others = changed.filter(
    (file) =>
      (file.status === 'deleted' || (compared.has(file.path) && !compared.get(file.path))) &&
      file.hunks.some((hunk) => hunk.baseCount > 0),
  );
  const removed = [
    ...[...compared.values()].flatMap((comparison) => comparison?.removed ?? []),
    ...[...(await context.eachFile(others, atBase)).values()].flat(),
  ];
  return subtract(added, removed, keyOf).map(({ diagnostic }) => diagnostic);
}

/** `items` without `old`. Each old item cancels only one equal item, so that a copy still counts as new. */
export function subtract<Key, T extends Key>(items: readonly T[], old: readonly Key[], keyOf: (item: Key) => string) {
  if (old.length === 0) return items;
  const unmatched = groupBy(old, keyOf);
  return items.filter((item) => !unmatched.get(keyOf(item))?.pop());
}

/** The paths among `files` whose head `findIntroduced` inspects. */
export function inspectedPaths(files: readonly ChangedFile[]): string[] {
  return pathsOf(files.filter((file) => file.readable && file.hunks.length > 0 && file.status !== 'deleted'));
}
