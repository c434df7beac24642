// Listing and claiming on the command line. A claim is made in the registry first, because that settles local races.

import type { TaskWeights } from '../../core/config/tasks.ts';
import { UserError } from '../../core/errors.ts';
import type { Workspace } from '../workspace.ts';
import type { TaskOptions } from './open-source.ts';
import { defaultSource, namedSource, openSource } from './open-source.ts';
import { rankTasks } from './rank.ts';
import type { ClaimRecord } from './registry.ts';
import { ClaimRegistry } from './registry.ts';
import type { TaskList, TaskOutput } from './render.ts';
import { claimed, noTasksMessage, refusal, taskName } from './render.ts';
import type { TaskSource } from './source.ts';
import type { Task } from './task.ts';

export interface TaskContext {
  source: TaskSource;
  registry: ClaimRegistry;
  weights: TaskWeights;
}

export async function openTasks(workspace: Workspace, options: TaskOptions, id?: string): Promise<TaskContext> {
  const source = await openSource(namedSource(options) ?? defaultSource(workspace, id), options, workspace);
  return { source, registry: await ClaimRegistry.open(workspace), weights: workspace.config.tasks.weights };
}

export async function listTasks({ source, registry, weights }: TaskContext, options: TaskOptions): Promise<TaskList> {
  const { filter, limit } = options;
  const { tasks, notes } = await source.list();
  const open = new Set(tasks.map(({ key }) => key));
  for (const key of (await registry.all()).keys()) {
    // Closing an issue ends its claim. The tracker is asked directly, because a listing can miss an open issue.
    if (!open.has(key) && (await source.isClosed?.(key))) await registry.release(key);
  }
  const holders = new Map([...(await registry.all())].map(([key, record]) => [key, describeHolder(record)]));
  return { ...rankTasks(tasks, { filter, weights, holderOf: ({ key }) => holders.get(key) }), filter, limit, notes };
}

export async function claimTask({ registry, source }: TaskContext, task: Task): Promise<TaskOutput> {
  if (task.taken && task.taken.kind !== 'pull-request') return alreadyTaken(task, task.taken.reason);
  const { isNew, record } = await registry.claim(task);
  if (!isNew) return alreadyTaken(task, `claimed by ${describeHolder(record)}`);

  let isOurs = false;
  try {
    const result = (await source.take?.(task)) ?? { notes: [] };
    if ('lost' in result) return alreadyTaken(task, result.lost);
    isOurs = true;
    const warning = task.taken ? [`It has an ${task.taken.reason}.`] : [];
    return claimed(task, registry.pathOf(task.key), [...result.notes, ...warning]);
  } finally {
    if (!isOurs) await registry.release(task.key);
  }
}

/** Claims the best free task that nobody else claims first. */
export async function claimNext(context: TaskContext, options: TaskOptions): Promise<TaskOutput> {
  for (const task of (await listTasks(context, options)).free) {
    const output = await claimTask(context, task);
    if (output.ok) return output;
  }
  return refusal({ claimed: false }, noTasksMessage(options, 'command-line'));
}

export async function claimById(context: TaskContext, id: string): Promise<TaskOutput> {
  const { source, registry } = context;
  const task = source.find ? await source.find(id) : (await source.list()).tasks.find((listed) => listed.id === id);
  if (task) return claimTask(context, task);
  // Another worktree may have claimed a checklist item that is not in this worktree's files.
  const held = (await registry.all()).get(`local:${id}`);
  if (held) return alreadyTaken(held.task, `claimed by ${describeHolder(held)}`);
  throw new UserError(`There is no open task "${id}". \`proofmark tasks\` lists them, with the same --source.`);
}

function alreadyTaken({ id }: Pick<Task, 'id'>, reason: string): TaskOutput {
  return refusal({ claimed: false, id }, `${taskName({ id })} is already ${reason}.`);
}

function describeHolder({ holder, claimedAt }: ClaimRecord): string {
  return `${holder} since ${claimedAt.slice(0, 16).replace('T', ' ')} UTC`;
}
