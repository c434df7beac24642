import { maskSecrets } from '../../checks/secrets/mask.ts';
import type { Change, ChangedFile } from '../../core/change.ts';
import { chunks } from '../../core/collections.ts';
import { digest } from '../../core/hash.ts';
import { READ_BATCH } from '../../core/snapshot.ts';

/** A changed file with its secrets masked. */
export interface MaskedFile extends ChangedFile {
  lines: string[];
  baseLines: string[];
}

export async function* maskedFiles(change: Change, files: readonly ChangedFile[]): AsyncGenerator<MaskedFile> {
  const linesOf = async (text = ''): Promise<string[]> => (await maskSecrets(text.replace(/\n$/, ''))).split('\n');
  for (const batch of chunks(files, READ_BATCH)) {
    await Promise.all([
      change.head.files(batch.map(({ path }) => path)),
      change.base.files(batch.flatMap(({ basePath }) => basePath ?? [])),
    ]);
    for (const file of batch) {
      const base = file.basePath === undefined ? undefined : await change.base.text(file.basePath);
      yield { ...file, lines: await linesOf(await change.head.text(file.path)), baseLines: await linesOf(base) };
    }
  }
}

export function lineHash(text = ''): string {
  return digest([text.replace(/\s+/g, '')], 8);
}
