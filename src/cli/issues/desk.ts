// What `tasks`, `tasks claim` and `tasks release` share.
import { join, resolve } from 'node:path';
import { dataDir } from '../../core/data-dir.ts';
import { digest } from '../../core/hash.ts';
import { type ClaimResult, describeHolder, dropClosedClaims } from '../../features/tasks/claim.ts';
import { rankTasks } from '../../features/tasks/rank.ts';
import { ClaimRegistry } from '../../features/tasks/registry.ts';
import { claimedText, type TaskList, taskName } from '../../features/tasks/render.ts';
import type { TaskSource } from '../../features/tasks/source.ts';
import { oneLine } from '../../render/escape.ts';
import { toJson } from '../../render/json.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';
import { findPlace, type Place } from './place.ts';
import { defaultSource, namedSource, openSource, type TaskFlags } from './sources.ts';

export interface Desk {
  place: Place;
  source: TaskSource;
  registry: ClaimRegistry;
}

/** Inside git's own folder, which every worktree shares and none shows as a change. */
export async function openRegistry({ git, root, remote }: Place): Promise<ClaimRegistry> {
  const shared = git
    ? join(resolve(root, await git.text(['rev-parse', '--git-common-dir'])), 'proofmark')
    : join(dataDir(), 'tasks', digest([remote?.path.toLowerCase() ?? root]));
  return new ClaimRegistry(join(shared, 'claims'), root);
}

export async function openDesk(flags: TaskFlags, id?: string): Promise<Desk> {
  const place = await findPlace(flags);
  const source = await openSource(namedSource(flags) ?? defaultSource(place, id), flags, place);
  return { place, source, registry: await openRegistry(place) };
}

export async function listTasks({ place, source, registry }: Desk, { filter, limit }: TaskFlags): Promise<TaskList> {
  const { tasks, notes } = await source.list();
  await dropClosedClaims(registry, source, tasks);
  const holders = new Map([...(await registry.all())].map(([key, record]) => [key, describeHolder(record)]));
  const ranking = rankTasks(tasks, {
    filter,
    weights: place.config.tasks.weights,
    holderOf: ({ key }) => holders.get(key),
  });
  return { ...ranking, filter, limit, notes };
}

/** `#12` is how people write the id 12. */
export function plainId(typed: string): string {
  return typed.trim().replace(/^#(?=\d+$)/, '');
}

/** Prints the outcome, and returns its exit code. */
export function printClaim(result: ClaimResult, format: PlainFormat): number {
  const { id, title, body, source, url } = result.task;
  if ('lost' in result)
    return printRefusal({ claimed: false, id }, `${taskName(result.task)} is already ${result.lost}.`, format);
  const { savedTo, notes } = result;
  const document = { claimed: true, task: { id, title, body, source, url }, savedTo, notes };
  process.stdout.write(format === 'json' ? toJson(document) : claimedText(result.task, savedTo, notes));
  return EXIT.pass;
}

export function printRefusal(fields: object, reason: string, format: PlainFormat): number {
  process.stdout.write(format === 'json' ? toJson({ ...fields, reason }) : `${oneLine(reason)}\n`);
  return EXIT.fail;
}
