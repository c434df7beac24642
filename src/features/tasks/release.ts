import { UserError } from '../../core/errors.ts';
import type { Workspace } from '../workspace.ts';
import type { TaskOptions } from './open-source.ts';
import { defaultSource, namedSource, openSource } from './open-source.ts';
import type { ClaimRecord } from './registry.ts';
import { ClaimRegistry } from './registry.ts';
import type { TaskOutput } from './render.ts';
import { refusal, taskName } from './render.ts';
import type { TaskSourceName } from './task.ts';

/** Matches the tracker, the repository and the number in an issue's key. */
const ISSUE_KEY = /^(github|gitlab):(.+)#(\d+)$/;

export async function releaseTask(workspace: Workspace, options: TaskOptions, id: string): Promise<TaskOutput> {
  const { host, path = '' } = workspace.remote ?? {};
  const registry = await ClaimRegistry.open(workspace);
  const record = chooseRecord([...(await registry.all()).values()], id, options, path);
  // An assignment made by hand counts as a claim too, although the registry has no record of it.
  const key = record?.key ?? `${namedSource(options) ?? defaultSource(workspace, id)}:${path}#${id}`;
  const [, tracker, repository = '', number = ''] = ISSUE_KEY.exec(key) ?? [];
  const remote = { host, path: repository };
  const source = tracker ? await openSource(tracker as TaskSourceName, options, { ...workspace, remote }) : undefined;

  // The tracker is updated first, so that after a failure there the claim can be released again.
  const wasAssigned = await source?.release?.({ id: number, key }, !!record);
  if (record) await registry.release(record.key);
  else if (!wasAssigned) return refusal({ released: false, id }, `${taskName({ id })} is not claimed here.`);
  return { ok: true, document: { released: true, id }, text: `Released ${taskName({ id })}.\n` };
}

/** A record names its source, so the source's flags are needed only to choose among several. */
function chooseRecord(records: ClaimRecord[], id: string, options: TaskOptions, repo: string): ClaimRecord | undefined {
  const source = namedSource(options);
  const matches = records.filter(({ key, task }) => {
    const [, tracker, path] = ISSUE_KEY.exec(key) ?? [];
    const isElsewhere = path && options.repo && !id.includes('#') && path !== repo.toLowerCase();
    return task.id === id && !isElsewhere && (!source || source === task.source || source === tracker);
  });
  if (matches.length < 2) return matches[0];
  const keys = matches.map(({ key }) => key).join(', ');
  throw new UserError(`Several claims have that id: ${keys}. Add --source or --repo.`);
}
