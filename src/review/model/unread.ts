// Which lines the passes have not read yet. It compares patches, not commits, so that a rebase, a
// merge from the base branch or a lost old head makes nothing look new.

import { diffTexts } from '../../adapters/git/hunks.ts';
import { chunks, groupBy } from '../../core/collections.ts';
import { digest } from '../../core/hash.ts';
import { READ_BATCH } from '../../core/snapshot.ts';
import { kindOfPath } from './file-kind.ts';
import type { MaskedFile } from './files.ts';
import type { ModelMemory } from './memory.ts';

export interface Patch {
  /** A hash for each added or removed line, one to a line of text. */
  signature: string;
  /** For each of those, the lines of the head at which it shows. */
  headLines: number[][];
}

export function patchOf({ hunks, lines, baseLines }: MaskedFile): Patch {
  const hashes: string[] = [];
  const headLines: number[][] = [];
  const add = (side: string, text: string, at: number[]): void => {
    // Indentation counts: in some languages it is what changed.
    hashes.push(`${digest([side, text.trimEnd()], 6)}\n`);
    headLines.push(at.filter((line) => line >= 1 && line <= lines.length));
  };
  for (const { baseStart, baseCount, headStart, headCount } of hunks) {
    const gap = headCount === 0 ? [headStart, headStart + 1] : [headStart];
    for (const text of baseLines.slice(baseStart - 1, baseStart - 1 + baseCount)) add('-', text, gap);
    for (let line = headStart; line < headStart + headCount; line++) add('+', lines[line - 1] ?? '', [line]);
  }
  return { signature: hashes.join(''), headLines };
}

/** The earlier signature of a file, under its own path or else under one that has left the change. */
export function earlierSignatures(patches: ReadonlyMap<string, Patch>, read: ModelMemory['read']): Map<string, string> {
  const earlier = new Map(read.filter(({ file }) => patches.has(file)).map(({ file, lines }) => [file, lines]));
  const owners = new Map<string, ModelMemory['read'][number]>();
  for (const gone of read.filter(({ file }) => !patches.has(file))) {
    for (const hash of gone.lines.split('\n')) if (hash) owners.set(hash, gone);
  }
  for (const [path, { signature, headLines }] of patches) {
    if (earlier.has(path)) continue;
    const votes = groupBy(
      signature.split('\n').flatMap((hash) => owners.get(hash) ?? []),
      (gone) => gone,
    );
    const [renamed] = [...votes].find(([, shared]) => shared.length * 2 > headLines.length) ?? [];
    // Other passes read a test or a document than read logic.
    if (renamed && kindOfPath(renamed.file) === kindOfPath(path)) earlier.set(path, renamed.lines);
  }
  return earlier;
}

/** For each file, the changed lines that differ from what was read before. */
export async function unreadLines(
  patches: ReadonlyMap<string, Patch>,
  earlier: ReadonlyMap<string, string>,
): Promise<Map<string, Set<number>>> {
  const unread = new Map<string, Set<number>>();
  for (const batch of chunks([...patches], READ_BATCH)) {
    const differences = await diffTexts(batch.map(([path, { signature }]) => [earlier.get(path) ?? '', signature]));
    for (const [index, [path, { headLines }]] of batch.entries()) {
      const lines = (differences[index] ?? []).flatMap(({ headStart, headCount }) =>
        // Where lines that were read are gone, such as a guard, their neighbours are read again.
        (headCount === 0
          ? headLines.slice(Math.max(0, headStart - 1), headStart + 1)
          : headLines.slice(headStart - 1, headStart - 1 + headCount)
        ).flat(),
      );
      unread.set(path, new Set(lines));
    }
  }
  return unread;
}
