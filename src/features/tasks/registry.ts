// The command line's claims: a file for each, in a folder that all worktrees share.

import { randomUUID } from 'node:crypto';
import { link, mkdir, readdir, readFile, rm, unlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import { dataDir } from '../../core/data-dir.ts';
import { ignoring, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { parseJson } from '../../core/json.ts';
import { decodeText } from '../../core/text.ts';
import type { Workspace } from '../workspace.ts';
import { TASK_SOURCES, type Task } from './task.ts';

const recordSchema = z.object({
  version: z.literal(1),
  key: z.string(),
  /** The worktree that it was claimed from. */
  holder: z.string(),
  claimedAt: z.string(),
  task: z.object({
    id: z.string(),
    title: z.string(),
    body: z.string(),
    source: z.enum(TASK_SOURCES),
    url: z.string().nullable(),
  }),
});
export type ClaimRecord = z.infer<typeof recordSchema>;

export class ClaimRegistry {
  readonly #dir: string;
  readonly #holder: string;

  constructor(dir: string, holder: string) {
    this.#dir = dir;
    this.#holder = holder;
  }

  /** Claims are kept in git's own folder, which every worktree shares and none shows as a change. */
  static async open({ git, root, remote }: Workspace): Promise<ClaimRegistry> {
    const shared = git
      ? join(resolve(root, await git.text(['rev-parse', '--git-common-dir'])), 'proofmark')
      : join(dataDir(), 'tasks', digest([remote?.path.toLowerCase() ?? root]));
    return new ClaimRegistry(join(shared, 'claims'), root);
  }

  pathOf(key: string): string {
    return join(this.#dir, `${digest([key])}.json`);
  }

  /**
   * Returns the record that now holds the task, which is another's unless `isNew`. A hard link appears whole
   * and fails if its name exists, so there is no lock for a killed process to leave behind.
   */
  async claim({ key, id, title, body, source, url }: Task): Promise<{ isNew: boolean; record: ClaimRecord }> {
    const task = { id, title, body, source, url };
    const record = { version: 1, key, holder: this.#holder, claimedAt: new Date().toISOString(), task } as const;
    await mkdir(this.#dir, { recursive: true });
    const draft = join(this.#dir, `${randomUUID()}.tmp`);
    try {
      await writeFile(draft, `${JSON.stringify(record, null, 2)}\n`, { flush: true });
      for (;;) {
        const isLinked = await link(draft, this.pathOf(key)).then(() => true, ignoring('EEXIST'));
        if (isLinked) return { isNew: true, record };
        const held = await readRecord(this.pathOf(key));
        // If there is no record, the claim was just released and the loop tries again.
        if (held) return { isNew: false, record: held };
      }
    } finally {
      await rm(draft, { force: true });
    }
  }

  async release(key: string): Promise<void> {
    await unlink(this.pathOf(key)).catch(ignoring('ENOENT'));
  }

  /** By key. */
  async all(): Promise<Map<string, ClaimRecord>> {
    const records = new Map<string, ClaimRecord>();
    for (const name of (await readdir(this.#dir).catch(ignoring('ENOENT'))) ?? []) {
      const record = /^[0-9a-f]+\.json$/.test(name) ? await readRecord(join(this.#dir, name)) : undefined;
      if (record) records.set(record.key, record);
    }
    return records;
  }
}

async function readRecord(path: string): Promise<ClaimRecord | undefined> {
  const bytes = await readFile(path).catch(ignoring('ENOENT'));
  const record = bytes && parseJson(decodeText(bytes).text, recordSchema);
  if (record || !bytes) return record;
  throw new UserError(`The claim in ${path} is damaged, or from a newer Proofmark. Delete the file to release it.`);
}
