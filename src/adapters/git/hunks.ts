import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Hunk } from '../../core/change.ts';
import { Git } from './run.ts';
import { withTempDir } from './temp-dir.ts';

export type TextPair = readonly [base: string, head: string];

/**
 * The hunks of each pair of texts. Git compares numbered copies of the decoded text, so encodings,
 * `.gitattributes`, odd paths and the user's diff settings have no say, and the work is off the event loop.
 */
export async function diffTexts(pairs: readonly TextPair[]): Promise<Hunk[][]> {
  const hunks = pairs.map(([base, head]) => trivialHunks(base, head));
  if (!hunks.includes(undefined)) return hunks.map((found) => found ?? []);

  const patch = await withTempDir(async (dir) => {
    await Promise.all(['a', 'b'].map((side) => mkdir(join(dir, side))));
    const copies = pairs.flatMap(([base, head], index) =>
      hunks[index] ? [] : [writeFile(join(dir, `a/${index}`), base), writeFile(join(dir, `b/${index}`), head)],
    );
    await Promise.all(copies);
    const args = ['diff', '--no-index', '--no-renames', '--no-prefix', '--no-color', '--text', '-U0', 'a', 'b'];
    return new Git(dir).bytes(args, { okCodes: [1], env: { GIT_DIR: join(dir, 'none') } });
  });

  // Content lines start with `+` or `-`, so they cannot pass for a header. `^` would also match after a `\r`.
  const headers = /(?<![^\n])(?:diff --git a\/(\d+) |@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@)/g;
  let current: Hunk[] = [];
  for (const [, index, baseStart, baseCount = 1, headStart, headCount = 1] of patch
    .toString('latin1')
    .matchAll(headers)) {
    if (index === undefined) {
      current.push({
        baseStart: Number(baseStart),
        baseCount: Number(baseCount),
        headStart: Number(headStart),
        headCount: Number(headCount),
      });
    } else {
      current = [];
      hunks[Number(index)] = current;
    }
  }
  return hunks.map((found) => found ?? []);
}

function trivialHunks(base: string, head: string): Hunk[] | undefined {
  if (base === head) return [];
  if (base === '') return [{ baseStart: 0, baseCount: 0, headStart: 1, headCount: lineCount(head) }];
  if (head === '') return [{ baseStart: 1, baseCount: lineCount(base), headStart: 0, headCount: 0 }];
  return undefined;
}

function lineCount(text: string): number {
  return text.split('\n').length - Number(text.endsWith('\n'));
}
