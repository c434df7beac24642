import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { DATABASE_USER } from './cluster.ts';
import { isRunning } from './process.ts';

/** The supervisor's argument, by which it is known among the processes. */
export const SUPERVISOR_TAG = 'proofmark-postgres-supervisor';

export function embeddedPaths(dataDir: string): Record<'cluster' | 'password' | 'lock', string> {
  return {
    cluster: join(dataDir, 'postgres'),
    password: join(dataDir, 'postgres-password'),
    lock: join(dataDir, 'postgres-owner.json'),
  };
}

const ownerSchema = z.object({ supervisorPid: z.int(), servicePid: z.int(), port: z.int() });
export type Owner = z.infer<typeof ownerSchema>;

/** Who runs the database in this data folder, if anyone does. */
export function liveOwner(dataDir: string): Owner | undefined {
  try {
    const owner = ownerSchema.parse(JSON.parse(readFileSync(embeddedPaths(dataDir).lock, 'utf8')));
    return owner.supervisorPid !== process.pid && isRunning(owner.supervisorPid, SUPERVISOR_TAG) ? owner : undefined;
  } catch {
    return undefined;
  }
}

export function embeddedUrl(dataDir: string, port: number): string {
  const password = readFileSync(embeddedPaths(dataDir).password, 'utf8').trim();
  return `postgres://${DATABASE_USER}:${password}@127.0.0.1:${port}/postgres`;
}
