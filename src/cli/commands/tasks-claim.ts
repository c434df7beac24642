import type { Command } from 'commander';
import { UserError } from '../../core/errors.ts';
import { claimFirst, claimTask, describeHolder } from '../../features/tasks/claim.ts';
import { noTasksMessage } from '../../features/tasks/render.ts';
import type { Task } from '../../features/tasks/task.ts';
import { type Desk, listTasks, openDesk, plainId, printClaim, printRefusal } from '../issues/desk.ts';
import { explainingGitHub } from '../issues/explain.ts';
import type { TaskFlags } from '../issues/sources.ts';

export function run(typed: string | undefined, { next = false }, command: Command): Promise<number> {
  if (next === (typed !== undefined)) throw new UserError("Give a task's id, or --next, but not both.");
  const flags = command.optsWithGlobals<TaskFlags>();
  return explainingGitHub(async () => {
    const id = typed === undefined ? undefined : plainId(typed);
    const desk = await openDesk(flags, id);
    const { registry, source } = desk;
    const result =
      id === undefined
        ? await claimFirst(registry, source, (await listTasks(desk, flags)).free)
        : await claimTask(registry, source, await findTask(desk, id));
    if (result) return printClaim(result, flags.format);
    return printRefusal({ claimed: false }, noTasksMessage(flags, 'command-line'), flags.format);
  });
}

async function findTask({ source, registry }: Desk, id: string): Promise<Task> {
  const task = source.find ? await source.find(id) : (await source.list()).tasks.find((listed) => listed.id === id);
  if (task) return task;
  // Another worktree may hold a box that the files of this one lack.
  const held = (await registry.all()).get(`local:${id}`);
  if (held)
    return {
      ...held.task,
      key: held.key,
      labels: [],
      taken: { kind: 'claimed', reason: `claimed by ${describeHolder(held)}` },
    };
  throw new UserError(`There is no open task "${id}". \`proofmark tasks\` lists them, with the same --source.`);
}
