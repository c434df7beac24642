import { readFile } from 'node:fs/promises';
import { diskSource } from '../../adapters/git/disk-source.ts';
import type { Config } from '../../core/config/schema.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { Snapshot, type StoredFile } from '../../core/snapshot.ts';
import { findConfigFile } from '../config/location.ts';
import { defaultConfig } from '../config/schema.ts';

/** The config named by `--config`, or else the one under `root`. An invalid file is an error. */
export async function loadLocalConfig(root: string, explicitPath?: string): Promise<Config> {
  const file =
    explicitPath === undefined
      ? await findConfigFile(new Snapshot(diskSource(root, async () => [])))
      : { path: explicitPath, ...(await readExplicit(explicitPath)) };
  if (!file) return defaultConfig();
  const { describeConfigErrors, parseConfig } = await import('../config/parse.ts');
  const { config, errors } = parseConfig(file);
  if (errors) throw new UserError(describeConfigErrors(file.path, errors));
  return config;
}

async function readExplicit(path: string): Promise<StoredFile> {
  try {
    const bytes = await readFile(path);
    return { size: bytes.length, bytes };
  } catch (error) {
    throw new UserError(`Cannot read the config ${path}: ${messageOf(error)}`);
  }
}
