import { type NewCommand, recordCommands } from '../adapters/db/commands.ts';
import { enqueue } from '../adapters/db/queue.ts';
import { type Run, runsOfHead } from '../adapters/db/runs.ts';
import { parseButton } from './buttons.ts';
import type { JobContext } from './context.ts';
import { admitCommandsJob, type CheckRequestPayload, mergeGroupJob } from './specs.ts';

/** Passes a re-run on to all that we reviewed at its commit, and a button to the one pull request that it showed. */
export async function runCheckRequestJob({ db }: JobContext, request: CheckRequestPayload): Promise<void> {
  const { repository, headSha, sender } = request;
  const runs = await runsOfHead(db, repository.id, headSha);
  const { action, number: named } = parseButton(request.action);
  const reviewed = runs.flatMap(({ number }) => number ?? []);
  const all = [...new Set(runs.length > 0 ? reviewed : request.numbers)];
  const numbers = action === 'rerun' ? all : shownPull(all, named ?? ownerOf(runs, request));
  const commands = numbers.map(
    (number): NewCommand => ({
      id: `check-run:${request.requestId}:${number}`,
      installationId: repository.installationId,
      repositoryId: repository.id,
      number,
      source: 'check-run',
      headSha,
      authorId: sender.id,
      authorLogin: sender.login,
      name: 'review',
      args: action,
      writtenAt: new Date(request.requestedAt),
    }),
  );

  const jobs = numbers.map((number) => admitCommandsJob({ repository, number, isPull: true }));
  const group = runs.find(({ groupRef }) => groupRef);
  if (group?.groupRef && action === 'rerun') {
    jobs.push(
      mergeGroupJob({
        repository,
        headSha,
        headRef: group.groupRef,
        baseSha: group.base,
        rerunAfter: request.requestedAt,
      }),
    );
  }
  await db.transaction(async (tx) => {
    await recordCommands(tx, commands);
    await enqueue(tx, jobs);
  });
}

function ownerOf(runs: readonly Run[], { runId }: CheckRequestPayload): number | null | undefined {
  return runs.find(({ id }) => id === runId)?.number;
}

/** If it is not known which of several pull requests the user saw, the button decides none. */
function shownPull(all: number[], shown: number | null | undefined): number[] {
  if (shown === undefined) return all.length === 1 ? all : [];
  return all.filter((number) => number === shown);
}
