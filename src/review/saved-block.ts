import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Git } from '../adapters/git/run.ts';
import { writePrivateFile } from '../core/atomic-write.ts';
import { dataDir } from '../core/data-dir.ts';
import { hasCode, UserError } from '../core/errors.ts';
import { SEVERITIES } from '../core/finding.ts';
import { digest } from '../core/hash.ts';

const claimSchema = z.object({
  passes: z.array(z.string()),
  file: z.string(),
  line: z.int(),
  endLine: z.int(),
  severity: z.enum(SEVERITIES),
  confidence: z.enum(['high', 'medium', 'low']),
  description: z.string(),
  suggestion: z.string(),
  status: z.enum(['open', 'false-positive', 'fixed']),
  reason: z.string().optional(),
  isSettled: z.boolean().optional(),
  marks: z.tuple([z.string(), z.string(), z.string()]),
});

const savedSchema = z.object({
  version: z.literal(1),
  block: z.object({ cause: z.enum(['flags', 'stalled', 'limit']), reason: z.string() }),
  progress: z.object({ iteration: z.int(), stalls: z.int(), findings: z.string().optional() }),
  memory: z
    .object({
      read: z.array(z.object({ file: z.string(), lines: z.string() })),
      claims: z.array(claimSchema),
      block: z.string().optional(),
    })
    .optional(),
});

export type SavedBlock = Omit<z.infer<typeof savedSchema>, 'version'>;

/** The blocked review of one branch of one checkout, kept outside it until a person decides. */
export class BlockStore {
  readonly #path: string;

  private constructor(path: string) {
    this.#path = path;
  }

  static async of(git: Git): Promise<BlockStore> {
    const branch = await git.text(['branch', '--show-current']);
    return new BlockStore(join(dataDir(), 'blocked', `${digest([git.dir, branch])}.json`));
  }

  async load(): Promise<SavedBlock | undefined> {
    try {
      return savedSchema.parse(JSON.parse(await readFile(this.#path, 'utf8')));
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR', 'EACCES')) return undefined;
      throw new UserError(`The blocked review in ${this.#path} cannot be read. Delete that file to start afresh.`);
    }
  }

  async save(saved: SavedBlock): Promise<void> {
    await writePrivateFile(this.#path, JSON.stringify({ version: 1, ...saved }));
  }

  async clear(): Promise<void> {
    await rm(this.#path, { force: true });
  }
}
