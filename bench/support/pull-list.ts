import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Reads a table of pull requests with the columns `pr`, `repo`, `merge_base` and `head`. Clones are `CLONES/OWNER/NAME`. */
export function readPullList(table: string, clones: string) {
  const [header, ...rows] = readFileSync(table, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return rows.map((cells) => {
    const row = Object.fromEntries(header.map((name, column) => [name, cells[column]]));
    const dir = join(clones, row.repo);
    if (!existsSync(dir)) throw new Error(`There is no clone of ${row.repo} at ${dir}.`);
    return { url: row.pr, repo: row.repo, baseSha: row.merge_base, headSha: row.head, dir };
  });
}
