import { type NewCommand, recordCommands } from '../adapters/db/commands.ts';
import { enqueue } from '../adapters/db/queue.ts';
import { runsOfHead } from '../adapters/db/runs.ts';
import type { JobContext } from './context.ts';
import { admitCommandsJob, type CheckRequestPayload, mergeGroupJob } from './specs.ts';

/** A re-run or a button names only a commit. This finds what we reviewed there, and passes the request on. */
export async function runCheckRequestJob({ db }: JobContext, request: CheckRequestPayload): Promise<void> {
  const { repository, headSha, sender } = request;
  const runs = await runsOfHead(db, repository.id, headSha);
  const reviewed = runs.flatMap(({ number }) => number ?? []);
  const numbers = [...new Set(runs.length > 0 ? reviewed : request.numbers)];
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
      args: request.action,
      writtenAt: new Date(request.requestedAt),
    }),
  );

  const jobs = numbers.map((number) => admitCommandsJob({ repository, number, isPull: true }));
  const group = runs.find(({ groupRef }) => groupRef);
  if (group?.groupRef) {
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
