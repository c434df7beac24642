import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { writePrivateFile } from '../../core/atomic-write.ts';
import { dataDir } from '../../core/data-dir.ts';
import { hasCode, messageOf, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import type { LearnedSuppression, Report } from '../../core/report.ts';
import { decodeText } from '../../core/text.ts';
import { toJson } from '../../render/json.ts';
import { isExpired } from './learning.ts';
import type { SuppressionOptions } from './suppress.ts';

const VERSION = 1;

const entrySchema = z.object({ rule: z.string(), path: z.string(), reason: z.string(), learnedAt: z.iso.datetime() });
const storeSchema = z.object({ version: z.literal(VERSION), suppressions: z.array(entrySchema) });

/** The learned suppressions of one project, kept outside it so that no checkout can bring its own. */
export class LearnedStore {
  readonly #project: string;
  readonly #path: string;

  /** `project` is the real path of its top folder. */
  constructor(project: string) {
    this.#project = project;
    this.#path = join(dataDir(), 'learned', `${digest([project])}.json`);
  }

  /** Those that have not expired. */
  async load(): Promise<LearnedSuppression[]> {
    try {
      const { text } = decodeText(await readFile(this.#path));
      const parsed = storeSchema.safeParse(JSON.parse(text));
      if (!parsed.success) throw new Error(`it is not in format ${VERSION}`);
      return parsed.data.suppressions.filter((suppression) => !isExpired(suppression));
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR')) return [];
      throw new UserError(
        `Cannot read the learned suppressions in ${this.#path}: ${messageOf(error)}. --reset-learned discards them.`,
      );
    }
  }

  /** Reads again first, as another run may have added some. An entry keeps its first date. */
  async add(learned: readonly LearnedSuppression[]): Promise<void> {
    const merged = new Map([...learned, ...(await this.load())].map((entry) => [`${entry.rule} ${entry.path}`, entry]));
    await writePrivateFile(this.#path, this.document([...merged.values()]));
  }

  reset(): Promise<void> {
    return rm(this.#path, { force: true });
  }

  document(suppressions: readonly LearnedSuppression[]): string {
    return toJson({ version: VERSION, project: this.#project, suppressions });
  }
}

/** Runs a review with what the project has learned, and keeps what it adds. A fault of the store only adds a note. */
export async function withLearning(
  project: string,
  { learn }: Pick<SuppressionOptions, 'learn'>,
  review: (suppression: SuppressionOptions) => Promise<Report>,
): Promise<Report> {
  const store = new LearnedStore(project);
  const notes: string[] = [];
  const learned = await store.load().catch((error: unknown) => void notes.push(messageOf(error)));
  const report = await review({ learned, learn });
  if (learned && report.newlyLearned?.length) {
    await store
      .add(report.newlyLearned)
      .catch((error: unknown) => notes.push(`What was learned could not be kept: ${messageOf(error)}`));
  }
  return { ...report, notes: [...report.notes, ...notes] };
}
