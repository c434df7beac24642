import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { RangeFlags } from '../../adapters/git/local-range.ts';
import type { Git } from '../../adapters/git/run.ts';
import { writePrivateFile } from '../../core/atomic-write.ts';
import type { Change } from '../../core/change.ts';
import { dataDir } from '../../core/data-dir.ts';
import { hasCode, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { memorySchema } from '../model/memory.ts';
import { type ChangeIdentity, identifyChange, identitySchema, isSameChange } from './change-identity.ts';

const savedSchema = z.object({
  version: z.literal(1),
  block: z.object({ cause: z.enum(['flags', 'stalled', 'limit']), reason: z.string() }),
  progress: z.object({ iteration: z.int(), stalls: z.int(), findings: z.string().optional() }),
  /** As it was before any decision, so that the decision can be applied again or replaced. */
  memory: memorySchema.optional(),
  /** The first release saved none, and named the file for its branch. */
  change: identitySchema.optional(),
  decision: z
    .object({
      kind: z.enum(['treat-as-open', 'override', 'abort']),
      by: z.string(),
      reason: z.string(),
      depth: z.string().optional(),
    })
    .optional(),
});

export type SavedBlock = Omit<z.infer<typeof savedSchema>, 'version'>;
export type SavedDecision = NonNullable<SavedBlock['decision']>;

/** For all checkouts together. Losing one costs a review, which blocks again. */
export const MAX_DECISIONS = 100;

/**
 * The blocked review of one change, kept outside the checkout. An open block follows its change through edits.
 * A decided one holds only for the content on which it was decided.
 */
export class BlockStore {
  readonly #git: Git;
  readonly #flags: RangeFlags;
  readonly #prefix: string;
  readonly #blocked = join(dataDir(), 'blocked');
  readonly #decided = join(dataDir(), 'decided');
  /** The file that holds this change's block, open or decided. */
  #current: { path: string; saved: SavedBlock } | undefined;

  constructor(git: Git, flags: RangeFlags) {
    this.#git = git;
    this.#flags = flags;
    this.#prefix = `${digest([git.dir])}-`;
  }

  async load(change: Change): Promise<SavedBlock | undefined> {
    const [blocked, decided] = await Promise.all([listFiles(this.#blocked), listFiles(this.#decided)]);
    if (blocked.length === 0 && !decided.some((name) => name.startsWith(this.#prefix))) return undefined;
    const identity = await identifyChange(this.#git, this.#flags, change);
    const others = blocked.filter((name) => name.startsWith(this.#prefix)).map((name) => join(this.#blocked, name));
    const byBranch = join(this.#blocked, `${digest([this.#git.dir, identity.branch])}.json`);

    // Those that were saved for this very content come first.
    const exact = [this.#pathIn(this.#decided, identity), this.#pathIn(this.#blocked, identity)];
    for (const path of new Set([...exact, ...others, byBranch])) {
      const saved = await readSaved(path);
      if (!saved) continue;
      const isOurs = saved.change
        ? await isSameChange(this.#git, saved.change, identity)
        : mayBeAbout(saved, identity, change);
      if (!isOurs) continue;
      this.#current = { path, saved };
      return saved;
    }
    return undefined;
  }

  /** Takes the place of what was loaded or saved before. */
  async save(change: Change, block: Omit<SavedBlock, 'change'>): Promise<void> {
    const identity = await identifyChange(this.#git, this.#flags, change);
    const previous = this.#current;
    // An open block keeps the range under which it arose, so that the same command always finds it.
    const range = previous?.saved.change?.range ?? identity.range;
    const saved = { ...block, change: { ...identity, range } };
    const path = this.#pathIn(block.decision ? this.#decided : this.#blocked, identity);
    await writePrivateFile(path, JSON.stringify({ version: 1, ...saved }));
    this.#current = { path, saved };

    const isEarlierDecision = previous?.saved.decision && previous.saved.change?.content !== identity.content;
    if (previous && previous.path !== path && !isEarlierDecision) await rm(previous.path, { force: true });
    if (block.decision) await keepNewest(this.#decided, MAX_DECISIONS);
  }

  /** Ends an open block that no longer holds. A decision stays. */
  async clear(): Promise<void> {
    if (this.#current && !this.#current.saved.decision) await rm(this.#current.path, { force: true });
  }

  #pathIn(folder: string, { content }: ChangeIdentity): string {
    return join(folder, `${this.#prefix}${content}.json`);
  }
}

/** A block of the first release names no range. A plain `review` opens it, as does a range with a file that it read. */
function mayBeAbout({ memory }: SavedBlock, { range }: ChangeIdentity, { files }: Change): boolean {
  const read = new Set(memory?.read.map(({ file }) => file));
  return range === '' || read.size === 0 || files.some(({ path }) => read.has(path));
}

async function readSaved(path: string): Promise<SavedBlock | undefined> {
  try {
    return savedSchema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'EACCES')) return undefined;
    throw new UserError(`The blocked review in ${path} cannot be read. Delete that file to start afresh.`);
  }
}

async function listFiles(folder: string): Promise<string[]> {
  try {
    return (await readdir(folder)).filter((name) => name.endsWith('.json')).sort();
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'EACCES')) return [];
    throw error;
  }
}

async function keepNewest(folder: string, count: number): Promise<void> {
  const paths = (await listFiles(folder)).map((name) => join(folder, name));
  if (paths.length <= count) return;
  // Another review may be pruning too.
  const dated = await Promise.all(
    paths.map(async (path) => ({ path, time: (await stat(path).catch(() => undefined))?.mtimeMs ?? 0 })),
  );
  for (const { path } of dated.sort((a, b) => b.time - a.time).slice(count)) await rm(path, { force: true });
}
