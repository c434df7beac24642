import type { Snapshot, StoredFile } from '../../core/snapshot.ts';

/** The spellings that count, in order of preference. A config that is passed over would be a quiet surprise. */
export const CONFIG_PATHS = ['proofmark', 'Proofmark', 'PROOFMARK'].flatMap((name) =>
  ['yml', 'yaml', 'YML', 'YAML'].map((extension) => `.github/${name}.${extension}`),
);

export async function findConfigFile(snapshot: Snapshot): Promise<(StoredFile & { path: string }) | undefined> {
  const files = await snapshot.files(CONFIG_PATHS);
  for (const path of CONFIG_PATHS) {
    const file = files.get(path);
    if (file) return { path, ...file };
  }
  return undefined;
}
