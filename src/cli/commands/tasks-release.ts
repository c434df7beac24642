import type { Command } from 'commander';
import { UserError } from '../../core/errors.ts';
import type { ClaimRecord } from '../../features/tasks/registry.ts';
import { taskName } from '../../features/tasks/render.ts';
import type { TaskSourceName } from '../../features/tasks/task.ts';
import { toJson } from '../../render/json.ts';
import { EXIT } from '../exit-codes.ts';
import { openRegistry, plainId, printRefusal } from '../issues/desk.ts';
import { explainingGitHub } from '../issues/explain.ts';
import { findPlace, type Place } from '../issues/place.ts';
import { defaultSource, namedSource, openSource, type TaskFlags } from '../issues/sources.ts';

/** The tracker and the repository in the key of an issue. */
const ISSUE_KEY = /^(github|gitlab):(.+)#(\d+)$/;

export function run(typed: string, _flags: unknown, command: Command): Promise<number> {
  const flags = command.optsWithGlobals<TaskFlags>();
  const id = plainId(typed);
  return explainingGitHub(async () => {
    const place = await findPlace(flags);
    const registry = await openRegistry(place);
    const record = chooseRecord([...(await registry.all()).values()], id, flags, place);
    // The tracker first: if that fails, the claim is still here to release again.
    const wasAssigned = await unassign(record?.key ?? keyOfIssue(id, flags, place), !!record, flags, place);
    if (record) await registry.release(record.key);
    else if (!wasAssigned)
      return printRefusal({ released: false, id }, `${taskName({ id })} is not claimed here.`, flags.format);
    process.stdout.write(flags.format === 'json' ? toJson({ released: true, id }) : `Released ${taskName({ id })}.\n`);
    return EXIT.pass;
  });
}

/** The record says where the task came from, so the flags of its source need not be given again. */
function chooseRecord(records: ClaimRecord[], id: string, flags: TaskFlags, place: Place): ClaimRecord | undefined {
  const source = namedSource(flags);
  const matches = records.filter(({ key, task }) => {
    const [, tracker, path] = ISSUE_KEY.exec(key) ?? [];
    const isElsewhere = path && flags.repo && !id.includes('#') && path !== place.remote?.path.toLowerCase();
    return task.id === id && !isElsewhere && (!source || source === task.source || source === tracker);
  });
  if (matches.length < 2) return matches[0];
  throw new UserError(
    `Several claims have that id: ${matches.map(({ key }) => key).join(', ')}. Add --source or --repo.`,
  );
}

/** An assignment made by hand is a claim too, of which the registry knows nothing. */
function keyOfIssue(id: string, flags: TaskFlags, place: Place): string {
  return `${namedSource(flags) ?? defaultSource(place, id)}:${place.remote?.path ?? ''}#${id}`;
}

async function unassign(key: string, wasClaimed: boolean, flags: TaskFlags, place: Place): Promise<boolean> {
  const [, tracker, path = '', id = ''] = ISSUE_KEY.exec(key) ?? [];
  if (!tracker) return false;
  const remote = { host: place.remote?.host, path };
  const source = await openSource(tracker as TaskSourceName, flags, { ...place, remote });
  return (await source.release?.({ id, key }, wasClaimed)) ?? false;
}
