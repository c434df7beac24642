import type { StoredCommand } from '../../adapters/db/commands.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import type { JobContext } from '../context.ts';
import { type CommandsPayload, issueJob, pullRequestJob } from '../specs.ts';
import { attemptCommands, finishCommand } from './attempt.ts';
import type { CommandContext, Outcome } from './command.ts';
import { lookUp } from './lookup.ts';

/** Changes what is stored about a pull request or issue, whose own job then makes GitHub show it. */
export function runApplyCommandsJob(job: JobContext, payload: CommandsPayload): Promise<void> {
  return attemptCommands(job, payload, 'apply', async (command, readContext) => {
    const context = await readContext();
    const outcome = await run(context, command);
    const followUp = (context.pull ? pullRequestJob : issueJob)({ repository: context.ref, number: command.number });
    await finishCommand(job, payload, command, {
      ...outcome,
      async effect(tx) {
        await outcome.effect?.(tx);
        await enqueue(tx, [followUp]);
      },
    });
  });
}

export function runSlowCommandJob(job: JobContext, payload: CommandsPayload): Promise<void> {
  return attemptCommands(job, payload, 'apply-slow', async (command, readContext) =>
    finishCommand(job, payload, command, await run(await readContext(), command)),
  );
}

async function run(context: CommandContext, stored: StoredCommand): Promise<Outcome> {
  const found = lookUp(stored);
  if (!found.command) return { reply: found.reply };
  const { command, invocation } = found;
  if (command.on !== 'pull-request') return command.run(context, invocation);
  return context.pull ? command.run(context, invocation) : {};
}
