import type { ChangedFile } from '../../core/change.ts';
import type { Snapshot, StoredFile } from '../../core/snapshot.ts';

/** The accepted spellings, in order of preference. There are several so that no config is silently ignored. */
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

export const INVALID_CONFIG = 'devops/invalid-config';

export function isConfigFile({ path, basePath = path }: ChangedFile): boolean {
  return CONFIG_PATHS.includes(path) || CONFIG_PATHS.includes(basePath);
}
