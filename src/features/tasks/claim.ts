// Claiming on the command line: first in the registry, which settles races here, and then on the tracker.

import type { ClaimRecord, ClaimRegistry } from './registry.ts';
import type { TaskSource } from './source.ts';
import type { Task } from './task.ts';

export type ClaimResult = { task: Task; savedTo: string; notes: string[] } | { task: Task; lost: string };

export function describeHolder({ holder, claimedAt }: ClaimRecord): string {
  return `${holder} since ${claimedAt.slice(0, 16).replace('T', ' ')} UTC`;
}

export async function claimTask(registry: ClaimRegistry, source: TaskSource, task: Task): Promise<ClaimResult> {
  if (task.taken && task.taken.kind !== 'pull-request') return { task, lost: task.taken.reason };
  const { isNew, record } = await registry.claim(task);
  if (!isNew) return { task, lost: `claimed by ${describeHolder(record)}` };

  let isOurs = false;
  try {
    const taken = (await source.take?.(task)) ?? { notes: [] };
    if ('lost' in taken) return { task, ...taken };
    isOurs = true;
    const warning = task.taken ? [`It has an ${task.taken.reason}.`] : [];
    return { task, savedTo: registry.pathOf(task.key), notes: [...taken.notes, ...warning] };
  } finally {
    if (!isOurs) await registry.release(task.key);
  }
}

/** The first of `tasks` that nobody beats us to. */
export async function claimFirst(
  registry: ClaimRegistry,
  source: TaskSource,
  tasks: readonly Task[],
): Promise<ClaimResult | undefined> {
  for (const task of tasks) {
    const result = await claimTask(registry, source, task);
    if (!('lost' in result)) return result;
  }
  return undefined;
}

/** Closing an issue ends its claim. The tracker is asked about each that `open` lacks, as a list can miss one. */
export async function dropClosedClaims(
  registry: ClaimRegistry,
  source: TaskSource,
  open: readonly Task[],
): Promise<void> {
  const keys = new Set(open.map(({ key }) => key));
  for (const key of (await registry.all()).keys()) {
    if (!keys.has(key) && (await source.isClosed?.(key))) await registry.release(key);
  }
}
