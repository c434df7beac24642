import { lstat, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { writeFileAtomically } from '../../../core/atomic-write.ts';
import { ignoring, UserError } from '../../../core/errors.ts';
import { parseJson } from '../../../core/json.ts';
import { decodeText } from '../../../core/text.ts';
import { didYouMean } from '../../../core/words.ts';
import { STORE, storeFolder, withLock } from './folder.ts';

export const STATUSES = ['registered', 'planning', 'planned', 'queued', 'executing', 'completed', 'failed', 'paused'];

const text = z.string().optional().catch(undefined);
const texts = z.array(z.string()).optional().catch(undefined);

// Other tools write these files too, so a record is read leniently, and one that we do not change is kept as it is.
const issueSchema = z.looseObject({
  id: z.string().min(1),
  title: z.string(),
  status: z.string().catch('registered'),
  priority: z.union([z.number(), z.string()]).catch(3),
  context: text,
  expected_behavior: text,
  actual_behavior: text,
  steps: texts,
  affected_components: texts,
  tags: texts,
  github_url: text,
  github_number: z.number().optional().catch(undefined),
  /** Names it in the hidden marker of the GitHub issue. */
  discovery_key: text,
  created_at: text,
});
export type StoredIssue = z.output<typeof issueSchema>;

interface Row {
  line: string;
  issue?: StoredIssue;
}

const [LIVE, HISTORY] = ['issues.jsonl', 'issue-history.jsonl'];

export function parseRows(content: string): Row[] {
  return content.split('\n').map((line) => ({ line, issue: parseJson(line, issueSchema) }));
}

/** The issues of one project: the live ones in one file, and the completed ones in another. */
export class IssueStore {
  readonly root: string;
  /** Problems that were found in the files. A line that cannot be read stays in its file. */
  readonly warnings = new Set<string>();

  constructor(root: string) {
    this.root = root;
  }

  async all(): Promise<StoredIssue[]> {
    const rows = [...(await this.#read(HISTORY)), ...(await this.#read(LIVE))];
    // After a crash between the two writes of a move, an issue is in both files.
    return [...new Map(rows.flatMap(({ issue }) => (issue ? [[issue.id, issue]] : []))).values()];
  }

  async get(id: string): Promise<StoredIssue> {
    const issues = await this.all();
    const wanted = id.replace(/^#/, 'GH-').toUpperCase();
    const issue = issues.find((stored) => stored.id.toUpperCase() === wanted);
    if (issue) return issue;
    const ids = issues.map((stored) => stored.id);
    throw new UserError(`No issue ${id} is stored.${didYouMean(id, ids)}`);
  }

  /** Stores an issue, in place of one with its id. `make` sees the others, and no other run can write meanwhile. */
  put(make: (issues: StoredIssue[]) => StoredIssue): Promise<StoredIssue> {
    return withLock(this.root, 'issues', async () => {
      const issue = make(await this.all());
      const [to, from] = issue.status === 'completed' ? [HISTORY, LIVE] : [LIVE, HISTORY];
      const isSame = (row: Row): boolean => row.issue?.id === issue.id;
      const rows = await this.#read(to);
      const at = rows.findIndex(isSame);
      await this.#write(to, rows.toSpliced(at === -1 ? rows.length : at, 1, { line: JSON.stringify(issue) }));
      const others = await this.#read(from);
      const kept = others.filter((row) => !isSame(row));
      if (kept.length < others.length) await this.#write(from, kept);
      return issue;
    });
  }

  async update(id: string, changes: Partial<StoredIssue>): Promise<StoredIssue> {
    const found = await this.get(id);
    const now = new Date().toISOString();
    const stamp = ['planned', 'completed'].includes(changes.status ?? '') ? { [`${changes.status}_at`]: now } : {};
    return this.put((issues) => ({
      ...(issues.find((issue) => issue.id === found.id) ?? found),
      ...changes,
      ...stamp,
      updated_at: now,
    }));
  }

  async #read(name: string): Promise<Row[]> {
    const path = join(this.root, STORE, name);
    const stats = await lstat(path).catch(ignoring('ENOENT', 'ENOTDIR'));
    if (!stats) return [];
    if (!stats.isFile()) throw new UserError(`${STORE}/${name} must be a regular file.`);
    const { text: content, encoding } = decodeText(await readFile(path));
    if (encoding === 'latin1') this.warnings.add(`${STORE}/${name} is not valid UTF-8, and is read as Latin-1.`);
    const rows = parseRows(content);
    for (const [index, { line, issue }] of rows.entries()) {
      const where = `Line ${index + 1} of ${STORE}/${name}`;
      if (line.trim() && !issue)
        this.warnings.add(`${where} is not an issue with an id and a title. It is left as it is.`);
    }
    return rows.filter(({ line }) => line.trim());
  }

  async #write(name: string, rows: readonly Row[]): Promise<void> {
    await writeFileAtomically(join(await storeFolder(this.root), name), rows.map(({ line }) => `${line}\n`).join(''));
  }
}
