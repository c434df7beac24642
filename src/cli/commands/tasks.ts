import { claimTask } from '../../features/tasks/claim.ts';
import { publicTasks, tasksText } from '../../features/tasks/render.ts';
import type { Task } from '../../features/tasks/task.ts';
import { toJson } from '../../render/json.ts';
import { ask, canAsk } from '../dialogue.ts';
import { EXIT } from '../exit-codes.ts';
import { listTasks, openDesk, printClaim } from '../issues/desk.ts';
import { explainingGitHub } from '../issues/explain.ts';
import type { TaskFlags } from '../issues/sources.ts';

export function run(flags: TaskFlags): Promise<number> {
  return explainingGitHub(async () => {
    const desk = await openDesk(flags);
    const list = await listTasks(desk, flags);
    process.stdout.write(flags.format === 'json' ? toJson(publicTasks(list)) : tasksText(list));

    const isInteractive = flags.format === 'text' && canAsk() && process.stdout.isTTY && flags.input !== '-';
    const task = isInteractive && list.free.length > 0 ? await pick(list.free.slice(0, list.limit)) : undefined;
    return task ? printClaim(await claimTask(desk.registry, desk.source, task), flags.format) : EXIT.pass;
  });
}

async function pick(tasks: readonly Task[]): Promise<Task | undefined> {
  for (;;) {
    const answer = await ask(`Claim which? 1 to ${tasks.length}, or Enter for none: `);
    const task = tasks[Number(answer) - 1];
    if (task || /^(?:q|n|no|none)?$/i.test(answer)) return task;
  }
}
