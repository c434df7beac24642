import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where the embedded database, stored credentials and caches live. */
export function dataDir(env: NodeJS.ProcessEnv = process.env): string {
  if (env.PROOFMARK_DATA_DIR) return resolve(env.PROOFMARK_DATA_DIR);
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'proofmark');
}
