import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Git } from '../../adapters/git/run.ts';
import { writePrivateFile } from '../../core/atomic-write.ts';
import { dataDir } from '../../core/data-dir.ts';
import { hasCode, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { memorySchema } from '../model/memory.ts';

const savedSchema = z.object({
  version: z.literal(1),
  block: z.object({ cause: z.enum(['flags', 'stalled', 'limit']), reason: z.string() }),
  progress: z.object({ iteration: z.int(), stalls: z.int(), findings: z.string().optional() }),
  memory: memorySchema.optional(),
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
