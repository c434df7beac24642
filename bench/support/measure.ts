import { readFileSync } from 'node:fs';
import { startEmbeddedPostgres } from '../../src/adapters/db/embedded/index.ts';
import { removeTempDirs, tempDir } from '../../test/support/repo.ts';
import { createDatabase, Stack } from '../../test/support/stack.ts';

export function percentile(values: readonly number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}

export const median = (values: readonly number[]) => percentile(values, 0.5);

export async function timed(work: () => unknown) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Prints a figure beside its target. A miss makes the benchmark exit 1. */
export function judge(what: string, figure: string, isMet: boolean) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${what}: ${figure}`);
  if (!isMet) process.exitCode = 1;
}

/** The resident memory of a process and its children, in MB. Linux only. */
export function residentMb(pid: number): number {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + residentMb(Number(child)), own);
  } catch {
    return 0;
  }
}

/** GitHub's limits on comments would otherwise be what is measured. */
export const UNTHROTTLED = {
  PROOFMARK_COMMENTS_PER_MINUTE: '1000000',
  PROOFMARK_COMMENTS_PER_HOUR: '1000000',
  PROOFMARK_SWEEP_SECONDS: '0',
  LOG_LEVEL: 'warn',
};

/** Runs `work` on the whole product. Postgres is no child of the service, so it is not counted in its memory. */
export async function withStack(role: string, env: Record<string, string>, work: (stack: Stack) => Promise<void>) {
  const postgres = await startEmbeddedPostgres(tempDir());
  const stack = new Stack();
  try {
    await work(await stack.start({ ...UNTHROTTLED, DATABASE_URL: await createDatabase(postgres.url), ...env }, role));
  } finally {
    await stack.stop();
    await postgres.stop();
    removeTempDirs();
  }
}
