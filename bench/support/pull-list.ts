import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Reads a tab-separated table of changes, which has a column `repo`. Clones are `CLONES/OWNER/NAME`. */
export function readChanges(table: string, clones: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(table, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return rows.map((cells) => {
    const row = Object.fromEntries(header.map((name, column) => [name, cells[column]]));
    const dir = join(clones, row.repo);
    if (!existsSync(dir)) throw new Error(`There is no clone of ${row.repo} at ${dir}.`);
    return { ...row, dir };
  });
}

/** Reads a table of pull requests with the columns `pr`, `repo`, `merge_base` and `head`. */
export function readPullList(table: string, clones: string) {
  return readChanges(table, clones).map(({ pr, repo, merge_base, head, dir }) => ({
    url: pr,
    repo,
    baseSha: merge_base,
    headSha: head,
    dir,
  }));
}
