import { createHash } from 'node:crypto';

/** A short hex digest of the parts, which cannot run into each other. */
export function digest(parts: readonly unknown[], length = 16): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, length);
}
