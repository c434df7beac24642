import { maskSecrets } from '../../checks/secrets/mask.ts';
import { chunks, groupBy } from '../../core/collections.ts';
import { READ_BATCH, type Snapshot } from '../../core/snapshot.ts';
import { nameFiles, shorten } from '../../core/words.ts';
import { type Gap, MAX_TEXT_BYTES, type TextIndex, textOf } from './text-index.ts';

export interface Query {
  text: string;
  /** How many lines to show on each side of a match. */
  context: number;
  /** How many matches to pass over. */
  skip: number;
}

const MATCHES_PER_PAGE = 30;
const PAGE_LENGTH = 8000;
const LINE_LENGTH = 200;

/** One page of the matches in `paths`, written as grep does, and a note for each kind of file that was left out. */
export async function searchFiles(
  files: Snapshot,
  index: TextIndex,
  paths: readonly string[],
  { text, context, skip }: Query,
): Promise<{ rows: string[]; seen: number; hasMore: boolean; leftOut: string[] }> {
  const { candidates, gaps } = await index.lookUp(text, paths);
  const rows = new Map<string, string>();
  let length = 0;
  let seen = 0;
  const page = (hasMore: boolean) => ({ rows: [...rows.values()], seen, hasMore, leftOut: describeGaps(gaps) });

  for (const batch of chunks(candidates, READ_BATCH)) {
    const stored = await files.files(batch, MAX_TEXT_BYTES).catch(() => undefined);
    for (const path of batch) {
      const file = stored?.get(path);
      if (!file) gaps.set(path, 'unreadable');
      const content = file && textOf(path, file);
      if (!content?.includes(text)) continue;
      // Matched after masking, so that a secret cannot be spelt out by searching for its start.
      const lines = (await maskSecrets(content)).replace(/\n$/, '').split('\n');
      for (const [at, line] of lines.entries()) {
        if (!line.includes(text)) continue;
        if (seen >= skip + MATCHES_PER_PAGE || length > PAGE_LENGTH) return page(true);
        if (++seen <= skip) continue;
        const first = Math.max(0, at - context);
        for (const [offset, near] of lines.slice(first, at + context + 1).entries()) {
          const number = first + offset + 1;
          const shown = around(context > 0 ? near : near.trim(), text);
          const row = near.includes(text) ? `${path}:${number}: ${shown}` : `${number}- ${shown}`;
          const key = `${path}:${number}`;
          if (!rows.has(key)) length += row.length;
          rows.set(key, row);
        }
      }
    }
  }
  return page(false);
}

/** A long line is cut so that the match stays in it. */
function around(line: string, text: string): string {
  const start = line.length > LINE_LENGTH ? line.indexOf(text) - LINE_LENGTH / 2 : 0;
  return shorten(start > 0 ? `…${line.slice(start).replace(/^[\udc00-\udfff]/, '')}` : line, LINE_LENGTH);
}

function describeGaps(gaps: ReadonlyMap<string, Gap>): string[] {
  return [...groupBy(gaps.keys(), (path) => gaps.get(path))].map(
    ([gap, paths]) => `${nameFiles(paths, 3)} (${gap === 'not reached' ? `${gap}; name a path` : gap})`,
  );
}
