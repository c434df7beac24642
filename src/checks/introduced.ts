import { type Change, type ChangedFile, touchesAddedLines } from '../core/change.ts';
import type { CheckContext } from '../core/check.ts';
import { type Diagnostic, identityOf } from '../core/finding.ts';

/** Finds the faults in one version of a file. `path` is the path at the head, for both versions. */
export type Inspect = (text: string, path: string) => Diagnostic[] | Promise<Diagnostic[]>;

interface Seen {
  identity: string;
  diagnostic: Diagnostic;
}

interface Comparison {
  added: Seen[];
  /** The identities of faults that the base had and the head has not. */
  removed: string[];
}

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
  const see = async (text: string | undefined, path: string): Promise<Seen[]> => {
    if (!text) return [];
    const diagnostics = await inspect(text, path);
    const lines = diagnostics.length > 0 ? text.split('\n') : [];
    return diagnostics.map((diagnostic) => ({ identity: identityOf(diagnostic, lines), diagnostic }));
  };
  const seeBase = async (file: ChangedFile): Promise<string[]> => {
    const text = file.basePath === undefined ? undefined : await change.base.text(file.basePath);
    return (await see(text, file.path)).map(({ identity }) => identity);
  };

  const changed = files.filter((file) => file.readable && file.hunks.length > 0);
  const present = changed.filter((file) => file.status !== 'deleted');
  const compared = await context.eachFile(present, async (file): Promise<Comparison | undefined> => {
    const head = await see(await change.head.text(file.path), file.path);
    if (head.length === 0) return undefined;
    // Of two equal faults, the one on an untouched line is the old one.
    const isOnAddedLine = ({ diagnostic }: Seen): number => Number(touchesAddedLines(file, diagnostic));
    return subtract(
      head.sort((a, b) => isOnAddedLine(a) - isOnAddedLine(b)),
      await seeBase(file),
    );
  });
  const added = [...compared.values()].flatMap((comparison) => comparison?.added ?? []);
  if (added.length === 0) return [];

  // Only now is it worth reading the base of the other files, to see whether the code came from there.
  const donors = changed.filter(
    (file) =>
      (file.status === 'deleted' || (compared.has(file.path) && !compared.get(file.path))) &&
      file.hunks.some((hunk) => hunk.baseCount > 0),
  );
  const removed = [
    ...[...compared.values()].flatMap((comparison) => comparison?.removed ?? []),
    ...[...(await context.eachFile(donors, seeBase)).values()].flat(),
  ];
  return subtract(added, removed).added.map(({ diagnostic }) => diagnostic);
}

function subtract(head: readonly Seen[], base: readonly string[]): Comparison {
  const unmatched = new Map<string, number>();
  for (const identity of base) unmatched.set(identity, (unmatched.get(identity) ?? 0) + 1);
  const added = head.filter(({ identity }) => {
    const count = unmatched.get(identity) ?? 0;
    if (count > 0) unmatched.set(identity, count - 1);
    return count === 0;
  });
  return { added, removed: [...unmatched].flatMap(([identity, count]) => Array<string>(count).fill(identity)) };
}
